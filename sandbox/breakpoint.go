package sandbox

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/shardlab/shardlab/node/event"
)

// RunClockUntil lets protocol time run at its speed, and pauses it at the
// first event that match accepts, or else once limit has passed. However busy
// the machine, the cluster gets no further than that moment.
//
// The events that the journal already has are offered first, and if one is
// accepted no time passes. A nil match accepts none. It is called in the nodes'
// turns, so it must not use the sandbox.
func (s *Sandbox) RunClockUntil(ctx context.Context, limit time.Duration, match func(event.Event) bool) (e event.Event, matched bool, err error) {
	b := &breakpoint{s: s, match: match, reached: make(chan struct{})}
	if !s.breakpoint.CompareAndSwap(nil, b) {
		return e, false, errors.New("the clock is already running until something else")
	}
	defer s.breakpoint.Store(nil)
	defer s.clock.Join().AfterFunc(limit, b.halt).Stop()
	b.look()
	b.resume()
	select {
	case <-b.reached:
	case <-s.ctx.Done():
		err = ErrNotRunning
	case <-ctx.Done():
		err = context.Cause(ctx)
	}
	b.halt()
	s.awaitTurns()
	return b.found, b.found.Seq != 0, err
}

// breakpoint pauses the clock from within the turn or the timer that reaches it.
type breakpoint struct {
	s       *Sandbox
	match   func(event.Event) bool
	reached chan struct{}

	mu     sync.Mutex
	halted bool
	seen   uint64
	found  event.Event
}

// look offers the events that are new.
func (b *breakpoint) look() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.halted || b.match == nil {
		return
	}
	for _, e := range b.s.journal.After(b.seen) {
		if b.seen = e.Seq; b.match(e) {
			b.found = e
			b.haltLocked()
			return
		}
	}
}

func (b *breakpoint) resume() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if !b.halted {
		b.s.clock.Resume()
	}
}

func (b *breakpoint) halt() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.haltLocked()
}

func (b *breakpoint) haltLocked() {
	if !b.halted {
		b.halted = true
		b.s.clock.Pause()
		close(b.reached)
	}
}
