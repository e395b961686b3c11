package engine

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Interceptor is shown what clients ask for, and may interfere with it.
type Interceptor interface {
	// Intercept is shown each request as it arrives, and each call of a script, with
	// Err set if it is to be refused. Only for a request that is not does the verdict count.
	Intercept(c *Call) *Verdict
	// Failed is told of each error that a call is answered with.
	Failed(c *Call, reply resp.Error)
}

// Verdict is what becomes of a request. See node.Verdict.
type Verdict struct {
	Before, After                     func(proceed func())
	Error                             error
	LoseRequest, LoseReply, LoseWrite bool
}

// errLostWrite is why a node has died under Verdict.LoseWrite.
var errLostWrite = errors.New("crashed by an injected lose-write")

// replyFate is what is in store for a session's next reply.
type replyFate struct {
	holds        []func(proceed func())
	reset, crash bool
	// due is set once the reply is written. It begins at start in Out.
	due   bool
	start int
	// waiting counts the holds that have begun and not ended.
	waiting int
}

// findInterceptor is asked once for a whole pipeline, to cost a request nothing.
func (s *Session) findInterceptor() {
	if s.interceptor = nil; s.Kind == Client && !s.FromNode && s.engine.Hooks.Interceptor != nil {
		s.interceptor = s.engine.Hooks.Interceptor()
	}
}

// intercept asks about a request, the first time that it is attempted. It
// reports whether the request has been put off or lost.
func (s *Session) intercept(c *Call) (taken bool) {
	if c.intercepted || c.started || !c.fromUser() {
		return false
	}
	c.intercepted = true
	v := s.interceptor.Intercept(c)
	if v == nil || c.Err != nil {
		return false
	}
	if v.LoseRequest {
		s.fate, s.detained = &replyFate{reset: true, due: true, start: s.Out.Len()}, true
		s.markUnsent()
		return true
	}
	c.Err = v.Error
	if v.After != nil || v.LoseReply || v.LoseWrite {
		s.addFate(v)
	}
	if v.Before == nil {
		return false
	}
	s.wait, s.detained = &wait{call: c.detach(), postponed: true}, true
	v.Before(s.inLaterTurn(s.release))
	return true
}

// fromUser leaves out the node's owner, and a replica from outside that introduces itself.
func (c *Call) fromUser() bool {
	if s := c.Session; s.administers() || s.Kind != Client || c.engine.logsInAsAdmin(c.Args) {
		return false
	}
	return c.Spec == nil || !IsReplication(c.Spec.Name)
}

// administers tells the owner's errands, such as MIGRATE, from a client of the owner's, which gives its name.
func (s *Session) administers() bool { return s.Admin && s.Name == "" }

// IsReplication reports whether only a replica sends the command.
func IsReplication(name string) bool {
	return slices.Contains([]string{"replconf", "psync", "sync"}, strings.ToLower(name))
}

func (s *Session) addFate(v *Verdict) {
	if s.fate == nil {
		s.fate = &replyFate{}
	}
	if v.After != nil {
		s.fate.holds = append(s.fate.holds, v.After)
	}
	s.fate.reset = s.fate.reset || v.LoseReply
	s.fate.crash = s.fate.crash || v.LoseWrite
}

// sealFate marks the reply that begins at start as the one that was meant. A
// queued command has not run, so its fate waits for the end of its transaction.
func (s *Session) sealFate(c *Call, start int) {
	if queued := s.tx.open && (c.Err != nil || c.Spec.Name != "multi"); !queued {
		s.fate.due, s.fate.start, s.detained = true, start, true
		s.markUnsent()
	}
}

// meetFate takes the place of flush while a reply is due to meet one.
func (s *Session) meetFate() {
	f := s.fate
	s.send(s.Out.Bytes()[:f.start])
	if f.start > 0 {
		kept := slices.Clone(s.Out.Bytes()[f.start:])
		s.Out.Truncate(0)
		s.Out.Raw(kept)
		f.start = 0
	}
	switch {
	case f.crash:
		s.engine.doomed = s
		if !f.reset {
			s.send(s.Out.Bytes())
		}
	case f.reset:
		s.retire()
		s.Conn.ResetWhenSent()
	default:
		s.beginHolds(f)
		s.enforceOutputLimit()
	}
}

func (s *Session) beginHolds(f *replyFate) {
	for _, hold := range f.holds {
		f.waiting++
		hold(s.inLaterTurn(func() {
			if f.waiting--; f.waiting == 0 {
				s.fate = nil
				s.markUnsent()
				s.release()
			}
		}))
	}
	f.holds = nil
}

func (s *Session) release() {
	s.detained = false
	s.wakeLater()
}

// inLaterTurn returns a function for any goroutine, which has f run unless the session is gone by then.
func (s *Session) inLaterTurn(f func()) func() {
	p := s.engine.Process
	return func() {
		p.Go(func(context.Context) {
			p.Do(func() {
				if !s.closed {
					f()
				}
			})
		})
	}
}

// crash ends the node once a session's last reply has left, which under TLS is not at once.
func (e *Engine) crash(last *Session) {
	const patience, lookAgain = 250 * time.Millisecond, 200 * time.Microsecond
	for deadline := time.Now().Add(patience); last.Conn.Queued() > 0 && time.Now().Before(deadline); {
		time.Sleep(lookAgain)
	}
	e.Process.Exit(errLostWrite)
}

// Announce shows the interceptor a script's call, and why it is to be refused, if it is.
func (c *Call) Announce(refusal error) {
	if interceptor := c.Origin().Session.interceptor; interceptor != nil {
		c.Err = refusal
		interceptor.Intercept(c)
	}
}

// ReportFailure tells the interceptor of an error, or of the cause behind one that
// is worded otherwise. One that a script passes on has been told already.
func (c *Call) ReportFailure(err error) {
	s := c.Origin().Session
	if _, relayed := errors.AsType[Relayed](err); s.interceptor != nil && !s.administers() && !relayed {
		s.interceptor.Failed(c, resp.AsError(err))
	}
}

// Queued returns the commands that an EXEC is about to run. For any other call it returns nil.
func (c *Call) Queued() []*Call {
	if c.Spec == nil || c.Spec.Name != "exec" {
		return nil
	}
	return c.Session.tx.queue
}
