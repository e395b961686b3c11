package node

import (
	"errors"
	"fmt"

	"github.com/shardlab/shardlab/node/internal/process"
)

// ErrKilled is the Err of a node that was killed.
var ErrKilled = errors.New("killed")

// Node is one running server. Its methods are safe in any goroutine.
type Node struct {
	process *process.Process
	// server is touched only in a turn. It is nil once the node has ended, which
	// frees its memory however long the Node is kept.
	server *server
	// last is the latest snapshot, which outlives the server.
	last Snapshot
}

// Start binds a node's listeners, loads its files and starts to serve. After an
// error nothing of the node is left.
func Start(cfg Config, env Env) (*Node, error) {
	if !cfg.hasDefaults {
		return nil, errors.New("the Config lacks its defaults: start from DefaultConfig or ParseArgs")
	}
	if err := cfg.values.Settle(); err != nil {
		return nil, err
	}
	env, closeLog, err := env.withDefaults(&cfg.values)
	if err != nil {
		return nil, err
	}
	p := process.New(env.world(&cfg.values))
	n := &Node{process: p}
	p.Do(func() {
		p.AtExit(closeLog)
		n.server = newServer(p, env)
		p.AtExit(func() {
			n.server.reportExit()
			n.takeSnapshot()
			n.server = nil
		})
		if err := n.server.start(); err != nil {
			p.Exit(err)
		}
	})
	if err := p.Err(); err != nil {
		<-p.Done()
		return nil, err
	}
	return n, nil
}

// Kill is kill -9: the node's sockets close, its memory is gone, and only what
// had reached its disk is left. It returns when nothing of the node runs.
func (n *Node) Kill() {
	n.process.Kill(ErrKilled)
	<-n.process.Done()
}

// Shutdown stops the node cleanly, as SIGTERM does, thawing it first. If its
// data cannot be saved, the node keeps running and the error says why.
func (n *Node) Shutdown() error {
	n.Resume()
	failed := make(chan error, 1)
	n.process.Do(func() {
		n.server.shutdown.Begin(n.process.Config.ShutdownOnSigterm, func(err error) { failed <- err })
	})
	select {
	case <-n.process.Done():
		return nil
	case err := <-failed:
		return fmt.Errorf("cannot shut down: %w", err)
	}
}

// Pause is SIGSTOP: connections are accepted and nothing is answered.
func (n *Node) Pause() { n.process.SetPaused(true) }

// Resume ends a pause.
func (n *Node) Resume() { n.process.SetPaused(false) }

// Done is closed once the node has ended, whether by Kill, Shutdown, SHUTDOWN or a crash.
func (n *Node) Done() <-chan struct{} { return n.process.Done() }

// Err returns why the node died. It is nil while it runs and after a clean stop.
func (n *Node) Err() error { return n.process.Err() }

// Snapshot returns what the node says of itself, even while it is paused. Once
// the node has ended, it is how things stood then.
func (n *Node) Snapshot() (snapshot Snapshot) {
	n.process.Inspect(func() {
		n.takeSnapshot()
		snapshot = n.last
	})
	return snapshot
}

func (n *Node) takeSnapshot() {
	if n.server == nil || !n.server.started {
		return
	}
	if n.process.Exited() {
		// A crash may have left the state in pieces. Then the one before must do.
		defer func() { _ = recover() }()
	}
	n.last = n.server.snapshot()
}

// View returns what the node believes of each member of its cluster.
func (n *Node) View() (view []Belief) {
	n.inspect(func(s *server) {
		if s.cluster != nil {
			view = beliefs(s.cluster.State())
		}
	})
	return view
}

// Trace has f told of every command that a client sends, under the rules for
// Env's callbacks. nil turns that off.
func (n *Node) Trace(f func(Command)) { n.inspect(func(s *server) { s.tracer.sink = f }) }

func (n *Node) inspect(f func(*server)) {
	n.process.Inspect(func() {
		if n.server != nil && !n.process.Exited() {
			f(n.server)
		}
	})
}
