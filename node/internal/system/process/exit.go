package process

import (
	"context"
	"errors"
	"io"
	"slices"
)

var errCleanExit = errors.New("the node has shut down")

// Own makes the process close c when it exits, or at once if it already has.
func (p *Process) Own(c io.Closer) {
	p.ownedMu.Lock()
	exited := p.owned == nil
	if !exited {
		p.owned[c] = struct{}{}
	}
	p.ownedMu.Unlock()
	if exited {
		_ = c.Close()
	}
}

// Release closes what was handed to Own.
func (p *Process) Release(c io.Closer) {
	p.ownedMu.Lock()
	delete(p.owned, c)
	p.ownedMu.Unlock()
	_ = c.Close()
}

// AtExit runs f once the process has exited and its goroutines have ended. Call
// it in a turn. It is for closing files: a killed process saves nothing.
func (p *Process) AtExit(f func()) { p.atExit = append(p.atExit, f) }

// Exit ends the process, in or out of a turn, without waiting for it. The cause
// is nil for a clean shutdown. Only the first call counts.
func (p *Process) Exit(cause error) {
	if cause == nil {
		cause = errCleanExit
	}
	p.cancel(cause)
	p.ownedMu.Lock()
	owned := p.owned
	p.owned = nil
	p.ownedMu.Unlock()
	if owned != nil {
		go p.reap(owned)
	}
}

// Kill is Exit from outside a turn. It waits for Indivisibly, unless that is stuck.
func (p *Process) Kill(cause error) {
	if p.acquire(&p.killing) {
		defer p.killing.Unlock()
	}
	p.Exit(cause)
}

// Indivisibly runs f in this turn, unless the process has exited, and makes Kill
// land before or after it. So a write that reached the AOF was also answered,
// and a count of the acknowledged writes is exact.
func (p *Process) Indivisibly(f func()) {
	if !p.indivisible {
		p.killing.Lock()
		p.indivisible = true
		defer func() {
			p.indivisible = false
			p.killing.Unlock()
		}()
	}
	if !p.Exited() {
		f()
	}
}

func (p *Process) reap(owned map[io.Closer]struct{}) {
	// The ports go first, so that a client that is hung up on and dials again is refused.
	for c := range owned {
		if port, ok := c.(*listening); ok {
			_ = port.Close()
			delete(owned, c)
		}
	}
	for c := range owned {
		_ = c.Close()
	}
	p.sockets.close()
	quiet := make(chan struct{})
	go func() {
		p.turn.Lock()
		p.thawed.Broadcast()
		p.turn.Unlock()
		p.running.Wait()
		p.turn.Lock()
		close(quiet)
	}()
	if p.outwait(quiet) {
		defer close(p.done)
	} else {
		p.fence.close()
		p.OnAbandon()
		close(p.done)
		<-quiet
	}
	defer p.turn.Unlock()
	for _, f := range slices.Backward(p.atExit) {
		f()
		p.flushLog()
	}
	p.atExit, p.AfterTurn, p.OnAbandon = nil, nil, nil
}

// Context ends when the process exits.
func (p *Process) Context() context.Context { return p.ctx }

// Exited reports whether Exit has been called.
func (p *Process) Exited() bool { return p.ctx.Err() != nil }

// Done is closed once nothing of the process is left, but for a stuck turn that
// has been abandoned and can no longer reach its world.
func (p *Process) Done() <-chan struct{} { return p.done }

// Err returns the cause given to Exit.
func (p *Process) Err() error {
	if cause := context.Cause(p.ctx); !errors.Is(cause, errCleanExit) {
		return cause
	}
	return nil
}
