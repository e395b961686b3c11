package engine

import (
	"errors"
	"time"

	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// dispatch takes a request from its arrival to its reply.
func (s *Session) dispatch(req resp.Request) {
	e, c := s.engine, &s.call
	*c = Call{engine: e, Config: e.Config, Session: s, Args: req.Args, Reply: &s.Out, Slot: NoSlot, RequestLen: len(req.Raw), keys: c.keys[:0]}
	if !req.Inline {
		c.raw = req.Raw
	}
	if s.Kind == Client {
		e.Stats.ClientCommands++
	}
	c.Spec, c.Err = s.resolve(c)
	s.LastCommand = c.Spec
	if c.Spec == nil && (c.Is(0, "post") || c.Is(0, "host:")) {
		// A web page can make a browser send HTTP, with commands in its body, to any local port.
		e.Process.Logf(config.LogWarning, "Hanging up on %s: it sent an HTTP request", s.Addr())
		s.Close()
		return
	}
	s.attempt(c)
	c.Args, c.raw = nil, ""
	if e.depth == 0 {
		e.serveReadyKeys()
	}
}

// Apply runs a command on a session that has no connection, and returns its error.
func (s *Session) Apply(args ...string) error {
	s.dispatch(resp.Request{Args: args})
	return s.call.Err
}

// attempt refuses, postpones, queues or runs a call. A call that had to wait is attempted again.
func (s *Session) attempt(c *Call) {
	e := s.engine
	if c.Err == nil {
		c.Err = e.admit(c) // It may evict keys, and the client must hear of that before the reply.
	}
	if s.interceptor != nil && s.intercept(c) {
		return
	}
	start, answered := s.Out.Len(), s.answered()
	s.executing, s.replyStart = true, start
	switch {
	case c.Err != nil:
		e.Refuse(c, c.Err)
	case e.mustPostpone(c):
		s.postpone(c)
	case s.tx.open && !neverQueued(c.Spec):
		s.enqueue(c)
	default:
		e.depth++
		e.Run(c)
		e.endUnit(s)
	}
	s.executing = false
	s.conclude(c, start, answered)
}

// conclude tidies up after an attempt whose reply began at start.
func (s *Session) conclude(c *Call, start int, answered bool) {
	// The replies to SUBSCRIBE and its kin are messages, which CLIENT REPLY does not silence.
	silenced := s.Replies != RepliesOn && (c.Err != nil || !isSubscription(c.Spec))
	if !answered || silenced {
		s.Out.Truncate(start)
	}
	if s.pushes.Len() > 0 {
		s.Out.Raw(s.pushes.Bytes())
		s.pushes.Reset()
	}
	if s.Out.Len() > 0 {
		s.markUnsent()
	}
	if s.Out.Full() {
		s.enforceOutputLimit()
	}
	if s.wait != nil {
		return
	}
	if s.fate != nil {
		s.sealFate(c, start)
	}
	if c.Err != nil && s.Kind.Obeyed() {
		s.engine.Process.Logf(config.LogWarning, "Could not apply %s from the primary or the AOF: %v", c.Args[0], c.Err)
	}
	if !s.tx.open && (c.Spec == nil || c.Spec.Name != "asking") {
		s.Asking = false
	}
	switch s.Replies {
	case SkipNextReply:
		s.Replies = skipThisReply
	case skipThisReply:
		s.Replies = RepliesOn
	}
}

// Run calls the handler of a call that has been admitted, and writes the error
// that it returns, which is also left in c.Err.
func (e *Engine) Run(c *Call) {
	outer := e.enter(c.Session.Database)
	e.run(c)
	e.enter(outer)
}

func (e *Engine) run(c *Call) {
	if !c.started {
		c.started = true
		e.Hooks.BeforeCommand.Tell(c)
	}
	outer, start, changes := e.running, c.Reply.Len(), e.Stats.Changes
	e.running = c
	began := time.Since(e.made)
	if handler := e.handlers[c.Spec.ID]; handler != nil {
		c.Err = handler(c)
	} else {
		c.Err = resp.Errorf("ERR shardlab does not implement the '%s' command", c.Spec.Name)
	}
	c.Duration += time.Since(e.made) - began
	c.changes = e.Stats.Changes - changes
	e.running = outer

	if c.Err != nil {
		c.Reply.Truncate(start)
		e.replyError(c.Reply, c.Err)
	}
	e.recordEffects(c)
	if w := c.Session.wait; w != nil && c.Outer == nil {
		w.call.Duration = c.Duration
		return
	}
	c.ReplyLen = c.Reply.Len() - start
	e.finish(c)
}

// finish accounts for a call that has been answered.
func (e *Engine) finish(c *Call) {
	stats := &e.Stats.ByCommand[c.Spec.ID]
	if c.Session.Kind != Loader {
		e.Stats.Commands++
		stats.Calls++
		stats.Time += c.Duration
	}
	if c.Err != nil {
		stats.Failed++
		c.ReportFailure(c.Err)
	}
	c.Origin().Session.Commands++
	e.Hooks.AfterCommand.Tell(c)
}

// Refuse answers a call with an error instead of running it.
func (e *Engine) Refuse(c *Call, err error) {
	if c.Spec != nil {
		e.Stats.ByCommand[c.Spec.ID].Rejected++
	}
	c.Err = c.Session.spoilTransaction(c, err)
	e.replyError(c.Reply, c.Err)
	c.ReportFailure(c.Err)
	if !errors.Is(c.Err, err) {
		c.ReportFailure(err) // which EXECABORT has wrapped
	}
	e.Hooks.Refused.Tell(c)
}

func (e *Engine) replyError(w *resp.Writer, err error) {
	reply := resp.Error(e.Config.Flavor.Reword(string(resp.AsError(err))))
	w.Error(reply)
	if _, counted := errors.AsType[Relayed](err); !counted {
		e.Stats.CountError(reply)
	}
}

// replyToNoCall writes an error where there is no call to answer, or none any more.
func (s *Session) replyToNoCall(err error) {
	s.engine.replyError(&s.Out, err)
	(&Call{engine: s.engine, Session: s}).ReportFailure(err)
}

// ReplyError writes an error that is one element of a reply.
func (c *Call) ReplyError(err error) { c.engine.replyError(c.Reply, err) }

// Relayed is an error that a script passes on from one of its commands, where
// it was counted.
type Relayed struct{ Reply resp.Error }

func (r Relayed) Error() string { return string(r.Reply) }
func (r Relayed) Unwrap() error { return r.Reply }
