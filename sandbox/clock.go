package sandbox

import (
	"context"
	"errors"
	"strconv"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox/internal/clock"
)

const (
	minSpeed = 0.001
	// maxSkipped keeps key time well within what a time.Duration can hold.
	maxSkipped = 100 * 365 * 24 * time.Hour
)

var errClockPaused = errors.New("the clock is paused, so the bus is silent: run clock resume first")

// PauseClock stops protocol time: no timer fires and no bus frame is delivered.
// Clients are still served, and keys still expire.
func (s *Sandbox) PauseClock(context.Context) error {
	defer s.awaitTurns()
	return s.changeClock("pause the clock", s.clock.Pause)
}

// ResumeClock lets protocol time run on.
func (s *Sandbox) ResumeClock(context.Context) error {
	return s.changeClock("resume the clock", s.clock.Resume)
}

// SetClockSpeed makes protocol time run at a multiple of real time, from 0.001
// to 10000. Time waits for nodes that cannot keep up, so at any speed they
// follow the same rules and no healthy node is suspected.
func (s *Sandbox) SetClockSpeed(_ context.Context, speed float64) error {
	if inRange := minSpeed <= speed && speed <= clock.MaxSpeed; !inRange {
		return usageErrorf("the speed must be from %v to %d, not %v", minSpeed, clock.MaxSpeed, speed)
	}
	return s.changeClock("run the clock at speed "+strconv.FormatFloat(speed, 'f', -1, 64), func() { s.clock.SetSpeed(speed) })
}

// SkipClock moves key time ahead, which expires keys and changes TIME. Protocol
// time is not affected.
func (s *Sandbox) SkipClock(_ context.Context, d time.Duration) error {
	if d <= 0 || d > maxSkipped-s.keyClock.Skipped() {
		return usageErrorf("cannot skip %v: key time only goes forward, by at most 100 years in all", d)
	}
	return s.changeClock("skip key time ahead by "+d.String(), func() { s.keyClock.Skip(d) })
}

// StepClock runs protocol time to the next event, and leaves it paused. It
// returns the events of that moment. There are none if the cluster had nothing
// to decide for longer than any of the protocol's timers.
func (s *Sandbox) StepClock(ctx context.Context) ([]event.Event, error) {
	// The longest silence is that of a replica between two elections.
	limit := 4*s.nodeTimeout() + 5*time.Second
	var after uint64
	var ended <-chan struct{}
	if err := s.changeClock("step the clock", func() { after, ended = s.journal.Last(), s.clock.Step(limit) }); err != nil {
		return nil, err
	}
	select {
	case <-ended:
	case <-ctx.Done():
		s.clock.EndStep()
		return nil, context.Cause(ctx)
	}
	s.awaitTurns()
	events, err := s.Events(ctx, after)
	for _, e := range events {
		say(ctx, "%s", e.Text)
	}
	if len(events) == 0 {
		say(ctx, "nothing happened in %v", limit)
	}
	return events, err
}

// awaitTurns lets each node finish what it was doing as the clock stopped. A node
// tells of a decision before it sends the frames, and the caller's next fault or
// heal must not come in between.
func (s *Sandbox) awaitTurns() { s.survey() }

func (s *Sandbox) changeClock(text string, change func()) error {
	if s.ctx.Err() != nil {
		return ErrNotRunning
	}
	s.record(0, "%s", text)
	change()
	return nil
}
