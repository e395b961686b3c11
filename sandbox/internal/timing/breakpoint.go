package timing

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
)

// RunUntil lets protocol time run, and pauses it at the first event that match
// accepts, or else once limit has passed. Sandbox.RunClockUntil has the details.
func (c *Clocks) RunUntil(ctx context.Context, limit time.Duration, match func(event.Event) bool) (e event.Event, matched bool, err error) {
	b := &breakpoint{clocks: c, match: match, reached: make(chan struct{})}
	if !c.breakpoint.CompareAndSwap(nil, b) {
		return e, false, errors.New("the clock is already running until something else")
	}
	defer c.breakpoint.Store(nil)
	defer c.Protocol.Join().AfterFunc(limit, b.halt).Stop()
	b.look()
	b.resume()
	select {
	case <-b.reached:
	case <-c.Life.Done():
		err = failure.ErrNotRunning
	case <-ctx.Done():
		err = context.Cause(ctx)
	}
	b.halt()
	c.AwaitTurns()
	return b.found, b.found.Seq != 0, err
}

// breakpoint pauses the clock from within the turn or the timer that reaches it.
type breakpoint struct {
	clocks  *Clocks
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
	for _, e := range b.clocks.History.Journal.WithSecrets(b.seen) {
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
		b.clocks.Protocol.Resume()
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
		b.clocks.Protocol.Pause()
		close(b.reached)
	}
}
