package enginetest

import (
	"slices"
	"sync"
	"time"

	"github.com/shardlab/shardlab/node/host"
)

// Clock is a clock that moves only when it is told to.
type Clock struct {
	mu     sync.Mutex
	now    time.Time
	timers []*timer // in the order in which they fire
}

type timer struct {
	clock *Clock
	at    time.Time
	f     func()
}

// Epoch is when a Clock starts, in Unix milliseconds.
const Epoch = 1_000_000_000_000

// NewClock returns a clock that stands at Epoch.
func NewClock() *Clock { return &Clock{now: time.UnixMilli(Epoch)} }

// Now implements host.Clock.
func (c *Clock) Now() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.now
}

// AfterFunc implements host.Clock.
func (c *Clock) AfterFunc(d time.Duration, f func()) host.Timer {
	c.mu.Lock()
	defer c.mu.Unlock()
	t := &timer{clock: c, at: c.now.Add(max(d, 0)), f: f}
	c.timers = append(c.timers, t)
	slices.SortStableFunc(c.timers, func(a, b *timer) int { return a.at.Compare(b.at) })
	return t
}

// Advance moves the clock on, and runs the timers that it passes.
func (c *Clock) Advance(d time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	end := c.now.Add(d)
	for len(c.timers) > 0 && !c.timers[0].at.After(end) {
		t := c.timers[0]
		c.now, c.timers = t.at, c.timers[1:]
		c.mu.Unlock()
		t.f()
		c.mu.Lock()
	}
	c.now = end
}

func (t *timer) Stop() bool {
	c := t.clock
	c.mu.Lock()
	defer c.mu.Unlock()
	i := slices.Index(c.timers, t)
	if i >= 0 {
		c.timers = slices.Delete(c.timers, i, i+1)
	}
	return i >= 0
}
