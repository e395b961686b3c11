package sandbox

import (
	"context"
	"time"

	"github.com/shardlab/shardlab/node/event"
)

// PauseClock stops protocol time: no timer fires and no bus frame is delivered.
// Clients are still served, and keys still expire.
func (s *Sandbox) PauseClock(context.Context) error { return s.lab.Clocks.Pause() }

// ResumeClock lets protocol time run on.
func (s *Sandbox) ResumeClock(context.Context) error { return s.lab.Clocks.Resume() }

// SetClockSpeed makes protocol time run at a multiple of real time, from 0.001
// to 10000. Time waits for nodes that cannot keep up, so at any speed they
// follow the same rules and no healthy node is suspected.
func (s *Sandbox) SetClockSpeed(_ context.Context, speed float64) error {
	return s.lab.Clocks.SetSpeed(speed)
}

// SkipClock moves key time ahead, which expires keys and changes TIME. Protocol
// time is not affected.
func (s *Sandbox) SkipClock(_ context.Context, d time.Duration) error { return s.lab.Clocks.Skip(d) }

// StepClock runs protocol time to the next event, and leaves it paused. It
// returns the events of that moment. There are none if the cluster had nothing
// to decide for longer than any of the protocol's timers.
func (s *Sandbox) StepClock(ctx context.Context) ([]event.Event, error) {
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Clocks.Step(ctx, nobody)
}

// RunClockUntil lets protocol time run at its speed, and pauses it at the
// first event that match accepts, or else once limit has passed. However busy
// the machine, the cluster gets no further than that moment.
//
// The events that the journal already has are offered first, and if one is
// accepted no time passes. A nil match accepts none. It is called in the nodes'
// turns, so it must not use the sandbox.
func (s *Sandbox) RunClockUntil(ctx context.Context, limit time.Duration, match func(event.Event) bool) (e event.Event, matched bool, err error) {
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Clocks.RunUntil(ctx, limit, match)
}
