// Package timing has the verbs that pause, step and speed up a sandbox's clocks.
package timing

import (
	"context"
	"errors"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox/internal/clock"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/record"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

const (
	minSpeed = 0.001
	// maxSkipped keeps key time well within what a time.Duration can hold.
	maxSkipped = 100 * 365 * 24 * time.Hour
)

// Clocks controls the two clocks. It is safe for concurrent use.
type Clocks struct {
	// Life ends when the sandbox stops.
	Life     context.Context
	Protocol *clock.Protocol
	Key      *clock.Key
	History  *record.History
	// NodeTimeout is the one that nodes start with.
	NodeTimeout time.Duration
	// AwaitTurns lets each node finish what it was doing as the clock stopped. A
	// node tells of a decision before it sends the frames, and the caller's next
	// fault or heal must not come in between.
	AwaitTurns func()

	// breakpoint is nil unless RunUntil is under way.
	breakpoint atomic.Pointer[breakpoint]
}

// OnEvent ends a step, or a run that has reached its breakpoint. Call it in the
// turn of the node whose event has just been journalled.
func (c *Clocks) OnEvent() {
	c.Protocol.EndStep()
	if b := c.breakpoint.Load(); b != nil {
		b.look()
	}
}

// Pause stops protocol time.
func (c *Clocks) Pause() error {
	defer c.AwaitTurns()
	return c.change("pause the clock", c.Protocol.Pause, "pause")
}

// Resume lets protocol time run on.
func (c *Clocks) Resume() error { return c.change("resume the clock", c.Protocol.Resume, "resume") }

// SetSpeed makes protocol time run at a multiple of real time.
func (c *Clocks) SetSpeed(speed float64) error {
	if inRange := minSpeed <= speed && speed <= clock.MaxSpeed; !inRange {
		return failure.Usagef("the speed must be from %v to %d, not %v", minSpeed, clock.MaxSpeed, speed)
	}
	word := strconv.FormatFloat(speed, 'f', -1, 64)
	return c.change("run the clock at speed "+word, func() { c.Protocol.SetSpeed(speed) }, "speed", word)
}

// Skip moves key time ahead.
func (c *Clocks) Skip(d time.Duration) error {
	if d <= 0 || d > maxSkipped-c.Key.Skipped() {
		return failure.Usagef("cannot skip %v: key time only goes forward, by at most 100 years in all", d)
	}
	return c.change("skip key time ahead by "+d.String(), func() { c.Key.Skip(d) }, "skip", d.String())
}

// Reset has protocol time run at its usual speed, and key time be so far ahead
// of the machine's. No node may be running.
func (c *Clocks) Reset(skipped time.Duration) {
	c.Key.SetSkipped(skipped)
	c.Protocol.SetSpeed(1)
	c.Protocol.Resume()
}

// Step runs protocol time to the next event, leaves it paused, and returns the events of that moment.
func (c *Clocks) Step(ctx context.Context, to report.Audience) ([]event.Event, error) {
	// The longest silence is that of a replica between two elections.
	limit := 4*c.NodeTimeout + 5*time.Second
	var after uint64
	var ended <-chan struct{}
	if err := c.change("step the clock", func() { after, ended = c.History.Journal.Last(), c.Protocol.Step(limit) }, "step"); err != nil {
		return nil, err
	}
	for slow, stepping := time.Tick(500*time.Millisecond), true; stepping; {
		select {
		case <-ended:
			stepping = false
		case <-slow:
			to.Waiting(errors.New("no node has decided anything yet"))
		case <-ctx.Done():
			c.Protocol.EndStep()
			return nil, context.Cause(ctx)
		}
	}
	c.AwaitTurns()
	events := c.History.Journal.After(after)
	for _, e := range events {
		to.Say("%s", e.Text)
	}
	if len(events) == 0 {
		to.Say("nothing happened in %v", limit)
	}
	return events, nil
}

// Describe adds the clocks to a status.
func (c *Clocks) Describe(s *status.Status) {
	s.NodeTimeoutMillis = c.NodeTimeout.Milliseconds()
	s.Clock = status.ClockStatus{
		Now: c.Protocol.Now(), Paused: c.Protocol.Paused(), Speed: c.Protocol.Speed(), SkippedMillis: c.Key.Skipped().Milliseconds(),
	}
}

func (c *Clocks) change(text string, change func(), args ...string) error {
	if c.Life.Err() != nil {
		return failure.ErrNotRunning
	}
	c.History.Act(record.Action{Line: append([]string{"clock"}, args...), Text: text})
	change()
	return nil
}
