package clock

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/shardlab/shardlab/node/host"
)

// Key is key time: the machine's time plus all that has been skipped. It
// implements host.Clock, and the zero value is ready to use.
type Key struct {
	skipped atomic.Int64 // written under mu

	mu     sync.Mutex
	timers map[*keyTimer]struct{}
}

type keyTimer struct {
	clock *Key
	due   time.Time
	wall  *time.Timer
}

// Now implements host.Clock.
func (k *Key) Now() time.Time { return time.Now().Add(k.Skipped()) }

// Skipped returns how far key time is ahead of the machine's.
func (k *Key) Skipped() time.Duration { return time.Duration(k.skipped.Load()) }

// Skip jumps ahead by d, which must not be negative. Timers that it passes fire.
func (k *Key) Skip(d time.Duration) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.skipped.Add(int64(d))
	for t := range k.timers {
		if t.wall.Stop() {
			t.wall.Reset(t.due.Sub(k.Now()))
		}
	}
}

// SetSkipped may turn the clock back, so no node may be running.
func (k *Key) SetSkipped(d time.Duration) { k.skipped.Store(int64(d)) }

// AfterFunc implements host.Clock.
func (k *Key) AfterFunc(d time.Duration, f func()) host.Timer {
	k.mu.Lock()
	defer k.mu.Unlock()
	t := &keyTimer{clock: k, due: k.Now().Add(d)}
	t.wall = time.AfterFunc(d, func() {
		if t.Stop() {
			f()
		}
	})
	if k.timers == nil {
		k.timers = map[*keyTimer]struct{}{}
	}
	k.timers[t] = struct{}{}
	return t
}

func (t *keyTimer) Stop() bool {
	t.clock.mu.Lock()
	defer t.clock.mu.Unlock()
	_, waiting := t.clock.timers[t]
	delete(t.clock.timers, t)
	t.wall.Stop()
	return waiting
}
