package node

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/shardlab/shardlab/node/internal/system/process"
)

// ErrKilled is the Err of a node that was killed.
var ErrKilled = errors.New("killed")

// Node is one running server. Its methods are safe in any goroutine.
type Node struct {
	process *process.Process
	// server is touched only in a turn. It is nil once the node has ended, which
	// frees its memory however long the Node is kept.
	server *server
	known  known
	traced atomic.Pointer[func(Command)]

	answering, loaded chan struct{}
}

// Start binds a node's listeners, loads its files and starts to serve. After an
// error nothing of the node is left.
func Start(cfg Config, env Env) (*Node, error) {
	n, err := Launch(cfg, env)
	if err != nil {
		return nil, err
	}
	return n.await(n.loaded)
}

// Launch is Start that does not wait for a long load: it returns once the node
// answers, if only with LOADING. Files that prove damaged later end the node.
func Launch(cfg Config, env Env) (*Node, error) {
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
	n := &Node{process: p, answering: make(chan struct{}), loaded: make(chan struct{})}
	p.Go(func(context.Context) { p.Do(func() { n.firstTurn(env, closeLog) }) })
	return n.await(n.answering)
}

func (n *Node) firstTurn(env Env, closeLog func()) {
	p := n.process
	p.AtExit(closeLog)
	s := newServer(n, env)
	n.server = s
	p.AtExit(func() {
		s.reportExit()
		n.takeLastSnapshot()
		n.server = nil
	})
	p.OnAbandon = func() {
		s.reportAbandoned()
		closeLog()
	}
	if err := s.start(); err != nil {
		p.Exit(err)
	}
}

// await returns the node once it has got to a point of its start, or else why it has not.
func (n *Node) await(point <-chan struct{}) (*Node, error) {
	select {
	case <-point:
		n.inspect(func(*server) {}) // The end of that turn can still fail.
	case <-n.Done():
	}
	if err := n.Err(); err != nil {
		<-n.Done()
		return nil, err
	}
	return n, nil
}

// Loaded is closed once the node has loaded its files. It stays open if the node ends first.
func (n *Node) Loaded() <-chan struct{} { return n.loaded }

// Kill is kill -9: the node's sockets close, its memory is gone, and only what
// had reached its disk is left. It returns when nothing of the node runs, or,
// if the node is stuck in a command, when that can do no more harm.
func (n *Node) Kill() {
	n.process.Kill(ErrKilled)
	<-n.process.Done()
}

// Shutdown stops the node cleanly, as SIGTERM does, thawing it first. If its
// data cannot be saved, the node keeps running and the error says why. It waits
// for a busy node, until Kill cuts it short: Err then says ErrKilled.
func (n *Node) Shutdown() error {
	n.Resume()
	failed := make(chan error, 1)
	n.process.Go(func(context.Context) {
		n.process.Do(func() {
			n.server.shutdown.Begin(n.process.Config.ShutdownOnSigterm, func(err error) { failed <- err })
		})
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

// Snapshot returns what the node says of itself, even while it is paused. It
// waits for the work in hand, unless that is stuck: see Snapshot.Busy. Once the
// node has ended, it is how things stood then.
func (n *Node) Snapshot() Snapshot {
	loading := !closed(n.loaded)
	seen := n.inspect((*server).noteSnapshot)
	_, snapshot := n.known.lastSnapshot()
	snapshot.Busy = (snapshot.Busy || !seen) && !n.ended()
	snapshot.Loading = loading && !n.ended()
	return snapshot
}

func (n *Node) takeLastSnapshot() {
	// A crash may have left the state in pieces. Then the one before must do.
	defer func() { _ = recover() }()
	if n.server.started && !n.ended() {
		n.server.noteSnapshot()
	}
}

// View returns what the node believes of each member of its cluster. Of a node
// that is stuck, it returns the last that was seen.
func (n *Node) View() (view []Belief) {
	seen := n.inspect(func(s *server) {
		if s.cluster != nil {
			view = s.noteView()
		}
	})
	if !seen && !n.process.Exited() {
		return n.known.lastView()
	}
	return view
}

// Trace has f told of every command that a client or its script sends, under
// the rules for Env's callbacks. nil turns that off.
func (n *Node) Trace(f func(Command)) {
	if f == nil {
		n.traced.Store(nil)
	} else {
		n.traced.Store(&f)
	}
	n.inspect(func(*server) {}) // the turn in progress may be calling the one before
}

// inspect runs f unless the node has exited, and returns false if it is stuck.
func (n *Node) inspect(f func(*server)) bool {
	return n.ended() || n.process.Inspect(func() {
		if !n.process.Exited() {
			f(n.server)
		}
	})
}

func (n *Node) ended() bool { return closed(n.Done()) }

func closed(signal <-chan struct{}) bool {
	select {
	case <-signal:
		return true
	default:
		return false
	}
}
