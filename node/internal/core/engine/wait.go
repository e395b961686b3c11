package engine

import (
	"container/list"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/process"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// wait is why a session is not running its input.
type wait struct {
	call      *Call
	postponed bool // by a pause, so it has not begun
	timer     *process.Timer
	onTimeout Handler
	onEnd     func()
	keys      *KeyWait
	places    map[numberedKey]*list.Element // in the queue of each key
}

// Wait describes a command that is answered later, such as WAIT.
type Wait struct {
	// Timeout is in milliseconds of key time. 0 means none.
	Timeout int64
	// OnTimeout writes the reply after a timeout or CLIENT UNBLOCK.
	OnTimeout Handler
	// OnEnd, if set, runs when the wait ends for any reason, a disconnection too.
	OnEnd func()
}

// CanWait reports whether the call may block. Within a transaction or a script
// it may not, and answers at once as if its time were up.
func (c *Call) CanWait() bool { return c.Outer == nil && c.Session.answered() }

// Suspend leaves the call unanswered until Session.Resume. The handler returns
// what Suspend returns.
func (c *Call) Suspend(w Wait) error {
	if !c.CanWait() {
		return w.OnTimeout(c)
	}
	s, clock := c.Session, c.engine.Process.KeyClock
	if w.Timeout > 0 && c.deadline.IsZero() {
		c.deadline = clock.Now().Add(Millis(w.Timeout))
	}
	s.wait = &wait{call: c.detach(), onTimeout: w.OnTimeout, onEnd: w.OnEnd}
	s.wait.call.raw = "" // the handler may have changed Args for the next attempt
	if !c.deadline.IsZero() {
		s.wait.timer = c.engine.Process.After(clock, c.deadline.Sub(clock.Now()), s.TimeOut)
	}
	c.engine.blocked.add(s)
	return nil
}

// Blocked reports whether the session is in a command that waits, or is held by a pause.
func (s *Session) Blocked() bool { return s.wait != nil }

// Postponed reports whether the session is held by a pause.
func (s *Session) Postponed() bool { return s.wait != nil && s.wait.postponed }

// Resume ends the session's wait, with answer in the place of its handler.
func (s *Session) Resume(answer Handler) {
	e, c := s.engine, s.wait.call
	s.stopWaiting()
	start := s.Out.Len()
	s.executing, s.replyStart = true, start
	e.depth++
	if e.In(s.Database, func() { c.Err = answer(c) }); c.Err != nil {
		s.Out.Truncate(start)
		e.replyError(c.Reply, c.Err)
	}
	c.ReplyLen = s.Out.Len() - start
	e.finish(c)
	e.endUnit(s)
	s.executing = false
	s.conclude(c, start, true)
	s.wakeLater()
}

// TimeOut ends the session's wait as if its time were up.
func (s *Session) TimeOut() { s.Resume(s.wait.onTimeout) }

// Unblock ends the session's wait with an error.
func (s *Session) Unblock(err error) { s.Resume(func(*Call) error { return err }) }

func (s *Session) stopWaiting() {
	w := s.wait
	if w == nil {
		return
	}
	w.timer.Stop()
	s.engine.blocked.remove(s)
	s.wait = nil
	if w.onEnd != nil {
		w.onEnd()
	}
}

// releaseBlocked answers the blocked clients of a node that turns to a new
// primary, and hangs up on those that it cannot redirect.
func (e *Engine) releaseBlocked() {
	const errDemoted resp.Error = "UNBLOCKED force unblock from blocking operation, instance state changed (master -> replica?)"
	for _, s := range e.blocked.all() {
		switch {
		case !e.Config.Flavor.Has(flavor.RedirectedWaiters):
		case e.Hooks.Topology != nil: // TopologyChanged follows
			continue
		case s.ReadOnly && !s.wait.call.Spec.Flags.Any(command.Write):
			continue
		case s.WantsRedirect && s.wait.keys != nil:
			s.Unblock(e.redirectToPrimary())
			continue
		}
		s.Unblock(errDemoted)
		s.CloseAfterReply()
	}
}
