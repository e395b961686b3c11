package process

import (
	"context"
	"time"

	"github.com/shardlab/shardlab/node/host"
)

// Timer runs a function in a turn of its own. Use it only in a turn.
type Timer struct {
	process *Process
	clock   host.Clock
	f       func()
	armed   *alarm
	at      time.Time
}

// alarm is one setting of a Timer. One that has been replaced may still ring,
// and is then ignored.
type alarm struct{ host.Timer }

func (a *alarm) Close() error {
	a.Stop()
	return nil
}

// NewTimer returns a timer that is not set.
func (p *Process) NewTimer(clock host.Clock, f func()) *Timer {
	return &Timer{process: p, clock: clock, f: f}
}

// After returns a timer that is set to run f once.
func (p *Process) After(clock host.Clock, d time.Duration, f func()) *Timer {
	t := p.NewTimer(clock, f)
	t.Reset(d)
	return t
}

// Reset sets the timer to fire after d, instead of when it would have.
func (t *Timer) Reset(d time.Duration) {
	t.Stop()
	a := &alarm{}
	t.armed, t.at = a, t.clock.Now().Add(d)
	a.Timer = t.clock.AfterFunc(d, func() { t.ring(a) })
	t.process.Own(a)
}

// NoLaterThan sets the timer to fire at the given time, unless it fires sooner.
func (t *Timer) NoLaterThan(at time.Time) {
	if t.armed == nil || at.Before(t.at) {
		t.Reset(at.Sub(t.clock.Now()))
	}
}

// Pending reports whether the timer is set.
func (t *Timer) Pending() bool { return t != nil && t.armed != nil }

// Left returns the time until the timer fires, or 0 if it is not pending.
func (t *Timer) Left() time.Duration {
	if !t.Pending() {
		return 0
	}
	return max(t.at.Sub(t.clock.Now()), 0)
}

// Stop cancels the timer, which may be nil.
func (t *Timer) Stop() {
	if t.Pending() {
		t.process.Release(t.armed)
		t.armed = nil
	}
}

func (t *Timer) ring(a *alarm) {
	fire := func() {
		if t.armed == a {
			t.Stop()
			t.f()
		}
	}
	p := t.process
	if p.turn.TryLock() {
		p.runTimer(fire)
		return
	}
	// The clock waits for this call, which must not outlast the process if its turn is stuck.
	rung := make(chan struct{})
	p.Go(func(context.Context) {
		defer close(rung)
		p.turn.Lock()
		p.runTimer(fire)
	})
	select {
	case <-rung:
	case <-p.ctx.Done():
	}
}

// runTimer is called with the turn's lock, and releases it.
func (p *Process) runTimer(fire func()) {
	defer p.turn.Unlock()
	if p.paused.Load() || p.stalled {
		// The clock may serve other nodes, so it must not wait for this one.
		p.Go(func(context.Context) { p.Do(fire) })
		return
	}
	p.run(fire)
}
