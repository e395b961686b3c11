// Package shutdown stops a node cleanly: it lets the replicas catch up, has the
// data saved, and only then exits.
package shutdown

import (
	"errors"
	"slices"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/logline"
	"github.com/shardlab/shardlab/node/internal/system/process"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Sequence is a node's way out.
type Sequence struct {
	// CaughtUp reports whether every replica has acknowledged everything, and
	// asks those that have not.
	CaughtUp func() bool
	// Save are the steps that put the node's state on disk.
	Save []func(config.ShutdownFlags) error
	// Votes reports whether the node is a primary that serves slots. HandOver has
	// a replica stand for election. Both are nil outside cluster mode.
	Votes    func() bool
	HandOver func()

	engine  *engine.Engine
	flags   config.ShutdownFlags
	waiting []func(error) // are told if the shutdown fails
	grace   *process.Timer
}

// New returns a node's sequence, and binds SHUTDOWN to it.
func New(e *engine.Engine) *Sequence {
	s := &Sequence{engine: e, CaughtUp: func() bool { return true }}
	// Key time, as the protocol clock may be paused and a shutdown must end.
	s.grace = e.Process.NewTimer(e.Process.KeyClock, s.finish)
	e.Handle(map[string]engine.Handler{"shutdown": s.command})
	e.AtTurnEnd(engine.Tidy, func() {
		if s.grace.Pending() && s.CaughtUp() {
			s.finish()
		}
	})
	e.AddInfo("server", func(info *engine.Info) {
		if s.grace.Pending() {
			info.Int64("shutdown_in_milliseconds", s.grace.Left().Milliseconds())
		}
	})
	return s
}

// Begin starts to shut down. Either the process exits or failed is called.
func (s *Sequence) Begin(flags config.ShutdownFlags, failed func(error)) {
	e := s.engine
	s.flags, s.waiting = flags, append(s.waiting, failed)
	if flags&config.ShutdownNow != 0 || e.Config.ShutdownTimeout == 0 || s.CaughtUp() {
		s.finish()
	} else if !s.grace.Pending() {
		e.Process.Logf(config.LogNotice, "Pausing writes until the replicas catch up, before shutting down")
		e.SetPause(engine.ByShutdown, engine.PauseWrites)
		e.TimePause(engine.ByShutdown, s.grace)
		s.grace.Reset(e.Config.ShutdownTimeout)
	}
}

func (s *Sequence) finish() {
	s.grace.Stop()
	if s.flags&(config.ShutdownSafe|config.ShutdownForce) == config.ShutdownSafe && s.Votes != nil && s.Votes() {
		s.abandon(errors.New("it is a primary that serves slots, so that is not SAFE"))
		return
	}
	for _, save := range s.Save {
		if err := save(s.flags); err != nil && s.flags&config.ShutdownForce == 0 {
			s.abandon(err)
			return
		}
	}
	if s.flags&config.ShutdownFailover != 0 && s.HandOver != nil {
		s.HandOver()
	}
	s.engine.Flush()
	s.engine.Process.Logf(config.LogWarning, logline.ReadyToExit, s.engine.ServerName())
	s.engine.Process.Exit(nil)
}

func (s *Sequence) abandon(cause error) {
	s.engine.Process.Logf(config.LogWarning, "Not shutting down: %v", cause)
	s.grace.Stop()
	s.engine.SetPause(engine.ByShutdown, engine.NotPaused)
	waiting := s.waiting
	s.waiting = nil
	for _, failed := range waiting {
		failed(cause)
	}
}

const errFailed resp.Error = "ERR Errors trying to SHUTDOWN. Check logs."

func (s *Sequence) command(c *engine.Call) error {
	flags, abort, err := parse(c)
	switch {
	case err != nil:
		return err
	case flags&config.ShutdownFailover != 0 && s.HandOver == nil:
		return resp.Error("ERR SHUTDOWN FAILOVER is only supported in cluster mode.")
	case abort && !s.grace.Pending():
		return resp.Error("ERR No shutdown in progress.")
	case abort:
		s.abandon(errors.New("a client sent SHUTDOWN ABORT"))
		c.Reply.OK()
		return nil
	case s.engine.Busy != nil && flags&config.ShutdownNoSave == 0:
		return s.engine.Busy
	case flags&config.ShutdownNow == 0 && !c.CanWait():
		return resp.Error("ERR SHUTDOWN without NOW or ABORT isn't allowed for DENY BLOCKING client")
	}
	session := c.Session
	s.Begin(flags, func(error) {
		if session.Blocked() {
			session.Unblock(errFailed)
		}
	})
	if !s.grace.Pending() {
		return errFailed // or the process has exited, and nothing is sent
	}
	return c.Suspend(engine.Wait{OnTimeout: func(*engine.Call) error { return errFailed }})
}

func parse(c *engine.Call) (flags config.ShutdownFlags, abort bool, err error) {
	words := []string{"save", "nosave", "now", "force", "safe", "failover"} // in the order of the flags
	for i := 1; i < len(c.Args); i++ {
		if bit := slices.IndexFunc(words, func(word string) bool { return c.Is(i, word) && c.HasOption(word) }); bit >= 0 {
			flags |= 1 << bit
		} else if c.Is(i, "abort") {
			abort = true
		} else {
			return 0, false, resp.ErrSyntax
		}
	}
	const both = config.ShutdownSave | config.ShutdownNoSave
	if abort && flags != 0 || flags&both == both {
		return 0, false, resp.ErrSyntax
	}
	return flags, abort, nil
}
