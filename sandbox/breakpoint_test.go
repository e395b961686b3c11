package sandbox_test

import (
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

func TestRunClockUntilStopsAtTheMoment(t *testing.T) {
	t.Parallel()
	// At this speed, it is a fraction of a real millisecond.
	const overrun = 250 * time.Millisecond
	s, ctx := sandboxtest.Start(t), t.Context()
	for _, err := range []error{s.PauseClock(ctx), s.SetClockSpeed(ctx, 1000), s.Kill(ctx, "1")} {
		if err != nil {
			t.Fatal(err)
		}
	}
	pausedAt := func() time.Time {
		status, err := s.Status(ctx)
		if err != nil || !status.Clock.Paused {
			t.Fatalf("the clock is %+v (%v)", status.Clock, err)
		}
		return status.Clock.Now
	}
	scheduled := func(e event.Event) bool { return e.Kind == event.ElectionScheduled }

	start := pausedAt()
	if e, matched, err := s.RunClockUntil(ctx, time.Second, scheduled); matched || err != nil {
		t.Fatalf("within half the node timeout, got %q, %v", e.Text, err)
	}
	if ran := pausedAt().Sub(start); ran < time.Second || ran > time.Second+overrun {
		t.Errorf("a limit of 1s ran for %v", ran)
	}

	e, matched, err := s.RunClockUntil(ctx, time.Minute, scheduled)
	if !matched || err != nil {
		t.Fatalf("no election was scheduled: %v", err)
	}
	stopped := pausedAt()
	if late := stopped.Sub(e.Time); late > overrun {
		t.Errorf("the clock ran on for %v", late)
	}

	if again, _, _ := s.RunClockUntil(ctx, time.Minute, scheduled); again.Seq != e.Seq || !pausedAt().Equal(stopped) {
		t.Errorf("asked again, it ran on to %q", again.Text)
	}
}
