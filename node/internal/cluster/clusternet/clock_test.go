package clusternet_test

import (
	"sync"
	"time"

	"github.com/shardlab/shardlab/node/host"
)

// skippingClock is the machine's clock, which a test can put forward.
type skippingClock struct {
	mu      sync.Mutex
	skipped time.Duration
	due     map[*time.Timer]time.Time
}

func (c *skippingClock) Now() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return time.Now().Add(c.skipped)
}

func (c *skippingClock) AfterFunc(d time.Duration, f func()) host.Timer {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.due == nil {
		c.due = map[*time.Timer]time.Time{}
	}
	timer := time.AfterFunc(d, f)
	c.due[timer] = time.Now().Add(c.skipped + d)
	return skippingTimer{c, timer}
}

func (c *skippingClock) skip(d time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.skipped += d
	for timer, at := range c.due {
		if timer.Stop() {
			timer.Reset(time.Until(at) - c.skipped)
		}
	}
}

type skippingTimer struct {
	clock *skippingClock
	timer *time.Timer
}

func (t skippingTimer) Stop() bool {
	t.clock.mu.Lock()
	defer t.clock.mu.Unlock()
	delete(t.clock.due, t.timer)
	return t.timer.Stop()
}
