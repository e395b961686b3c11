package node

import (
	"errors"
	"fmt"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/cluster/clusternet"
	"github.com/shardlab/shardlab/node/internal/cluster/slotsync"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/durability/persistence"
	"github.com/shardlab/shardlab/node/internal/durability/replication"
	"github.com/shardlab/shardlab/node/internal/service/acl"
	"github.com/shardlab/shardlab/node/internal/service/pubsub"
	"github.com/shardlab/shardlab/node/internal/service/shutdown"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/process"
)

// server is a node's parts, wired together.
type server struct {
	process  *process.Process
	env      Env
	engine   *engine.Engine
	known    *known
	tracer   *tracer
	lacks    *lackWatch
	hub      *pubsub.Hub
	shutdown *shutdown.Sequence

	configAtStart config.Config
	files         *persistence.Persistence
	replication   *replication.Replication
	// cluster is nil when cluster mode is off.
	cluster *clusternet.Driver
	// peersDigest is part of viewDigest, or 0 if the view has changed since.
	peersDigest uint64
	// mover is nil too in a version without atomic slot migration.
	mover *slotsync.Mover
	// answering is closed, and started set, when clients first get an answer.
	// loaded is closed when that is no longer LOADING.
	answering, loaded chan struct{}
	started           bool
}

func newServer(n *Node, env Env) *server {
	p := n.process
	e := engine.New(p)
	e.AdminKey = env.AdminKey
	return &server{process: p, env: env, engine: e, known: &n.known, tracer: newTracer(e, &n.traced), shutdown: shutdown.New(e),
		answering: n.answering, loaded: n.loaded}
}

// start runs in the node's first turn, so nothing is served before the load.
// The log phrases are those that scripts wait for.
func (s *server) start() error {
	s.configAtStart = *s.process.Config
	s.registerCommands()
	s.offerInterception()
	s.lacks = watchLacks(s.engine)
	if err := acl.Register(s.engine, s.hub); err != nil {
		return err
	}
	if err := s.fitMaxClients(); err != nil {
		return err
	}
	if err := s.listen(); err != nil {
		return err
	}
	s.process.Logf(config.LogNotice, "Server initialized")
	files := s.startData()
	if err := s.startCluster(); err != nil {
		return err
	}
	s.startMigrations()
	s.keepKnown()
	s.informWitness()
	return s.load(files)
}

// startData makes replication first, as the files hold its place in the stream.
func (s *server) startData() *persistence.Persistence {
	s.replication = replication.New(s.engine)
	s.replication.RealPace = s.env.RealPace
	files := persistence.New(s.engine, s.replication)
	s.files = files
	s.replication.Start(replicaStorage{files})
	s.shutdown.Save = append(s.shutdown.Save, files.Shutdown)
	s.shutdown.CaughtUp = s.replication.CaughtUp
	return files
}

// replicaStorage is persistence as replication sees it.
type replicaStorage struct{ *persistence.Persistence }

func (s replicaStorage) BeginCopy() replication.Copy { return s.Persistence.BeginCopy() }

func (s *server) reportExit() {
	p, err := s.process, s.process.Err()
	if crash, ok := errors.AsType[*process.Crash](err); ok {
		p.Logf(config.LogWarning, "This is a bug in shardlab: %v: %s", crash, crash.Stack)
	}
	switch {
	case !s.started:
		s.logCannotStart(err)
	case err == nil:
		p.Emit(event.Event{Kind: event.Stopped, Text: fmt.Sprintf("%d has shut down", p.Port())})
	default:
		p.Emit(down(p.Port(), err))
	}
}

// reportAbandoned is reportExit for a node whose state a stuck turn still holds.
func (s *server) reportAbandoned() {
	port, _ := s.known.lastSnapshot()
	emit := func(e event.Event) {
		e.Time, e.Node = s.env.ProtocolClock.Now(), port
		s.env.OnEvent(e)
	}
	if loss, ok := s.replication.LossIfAbandoned(port); ok {
		emit(loss)
	}
	emit(down(port, s.process.Err()))
}

func down(port int, cause error) event.Event {
	return event.Event{Kind: event.Stopped, Text: fmt.Sprintf("%d is down: %v", port, cause)}
}
