package node

import (
	"fmt"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/durability/persistence"
	"github.com/shardlab/shardlab/node/internal/service/observe"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// load reads the node's files. It serves once it has, and Env.LoadTime has passed.
func (s *server) load(files *persistence.Persistence) error {
	p := s.process
	earliest := p.ProtocolClock.Now().Add(s.env.LoadTime)
	s.engine.Loading = true
	if err := files.Load(s.beginAnswering); err != nil {
		if s.started && !p.Exited() {
			s.logCannotStart(err)
		}
		return err
	}
	if s.env.LoadTime <= 0 {
		s.beginServing()
		return nil
	}
	p.After(p.ProtocolClock, earliest.Sub(p.ProtocolClock.Now()), s.beginServing)
	s.beginAnswering()
	return nil
}

func (s *server) logCannotStart(err error) {
	s.process.Logf(config.LogWarning, "Cannot start: %v", err)
}

func (s *server) beginAnswering() {
	if !s.started {
		s.started = true
		s.noteSnapshot()
		close(s.answering)
	}
}

func (s *server) beginServing() {
	p := s.process
	s.engine.Loading = false
	s.replication.Loaded()
	if s.cluster != nil {
		s.cluster.Join()
	}
	if p.Exited() {
		return
	}
	observe.WatchWrites(s.engine)
	p.Emit(event.Event{Kind: event.Started, Text: fmt.Sprintf("%d starts with %d keys", p.Port(), s.engine.Databases.Len())})
	p.Logf(config.LogNotice, "Ready to accept connections tcp")
	close(s.loaded)
	s.beginAnswering()
	p.OnChange()
}
