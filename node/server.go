package node

import (
	"errors"
	"fmt"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/acl"
	"github.com/shardlab/shardlab/node/internal/config"
	"github.com/shardlab/shardlab/node/internal/engine"
	"github.com/shardlab/shardlab/node/internal/persistence"
	"github.com/shardlab/shardlab/node/internal/process"
	"github.com/shardlab/shardlab/node/internal/pubsub"
	"github.com/shardlab/shardlab/node/internal/replication"
	"github.com/shardlab/shardlab/node/internal/shutdown"
)

// server is a node's parts, wired together.
type server struct {
	process  *process.Process
	env      Env
	engine   *engine.Engine
	tracer   *tracer
	hub      *pubsub.Hub
	shutdown *shutdown.Sequence

	persistence *persistence.Persistence
	replication *replication.Replication

	// describers each fill in their part of a Snapshot.
	describers engine.Listeners[*Snapshot]
	// view is nil when cluster mode is off.
	view    func() []Belief
	started bool
}

func newServer(p *process.Process, env Env) *server {
	e := engine.New(p)
	return &server{process: p, env: env, engine: e, tracer: newTracer(e), shutdown: shutdown.New(e)}
}

// start runs in the node's first turn, so nothing is served before it is done.
// The log phrases are those that scripts wait for.
func (s *server) start() error {
	s.registerCommands()
	if err := acl.Register(s.engine, s.hub); err != nil {
		return err
	}
	if err := s.listen(); err != nil {
		return err
	}
	s.process.Logf(config.LogNotice, "Server initialized")
	for _, step := range []func() error{s.startPersistence, s.startReplication, s.startCluster} {
		if err := step(); err != nil {
			return err
		}
	}
	s.started = true
	s.process.Emit(event.Event{Kind: event.Started, Text: fmt.Sprintf("%d starts with %d keys", s.process.Port(), s.engine.Keyspace.Len())})
	s.process.Logf(config.LogNotice, "Ready to accept connections tcp")
	return nil
}

func (s *server) reportExit() {
	p, err := s.process, s.process.Err()
	if crash, ok := errors.AsType[*process.Crash](err); ok {
		p.Logf(config.LogWarning, "This is a bug in shardlab: %v: %s", crash, crash.Stack)
	}
	switch {
	case !s.started:
		p.Logf(config.LogWarning, "Cannot start: %v", err)
	case err == nil:
		p.Emit(event.Event{Kind: event.Stopped, Text: fmt.Sprintf("%d has shut down", p.Port())})
	default:
		p.Emit(event.Event{Kind: event.Stopped, Text: fmt.Sprintf("%d is down: %v", p.Port(), err)})
	}
}

func (s *server) snapshot() Snapshot {
	e := s.engine
	snapshot := Snapshot{
		Role:     Primary,
		Writable: !e.IsReplica() && !e.Loading && !e.WritesPaused() && e.WriteRefusal() == nil,
		LinkUp:   e.PrimaryLinkUp,
		Keys:     e.Keyspace.Len(),
		Clients:  e.SessionCount(),
		Commands: e.Stats.ClientCommands,
		Refusals: s.tracer.refusalsByClient(),
	}
	if e.IsReplica() {
		snapshot.Role = Replica
	}
	if topology := e.Hooks.Topology; topology != nil && !topology.Healthy() {
		snapshot.Writable = false
	}
	s.describers.Tell(&snapshot)
	return snapshot
}
