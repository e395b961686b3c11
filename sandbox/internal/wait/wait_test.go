package wait

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/feed"
	"github.com/shardlab/shardlab/sandbox/internal/report"
)

var errMissing = errors.New("30001 has not answered")

// scene is a wait in virtual time.
type scene struct {
	Waiter
	start   time.Time
	reports []report.Report
}

func newScene(t *testing.T) *scene {
	return &scene{start: time.Now(), Waiter: Waiter{
		Life: t.Context(), Now: time.Now, Changed: new(feed.Signal), Patience: Patience(2*time.Second, 6),
		HeldBy: func() string { return "" },
	}}
}

func (s *scene) audience() report.Audience {
	return report.Audience{Hear: func(r report.Report) { s.reports = append(s.reports, r) }}
}

func (s *scene) elapsed() time.Duration { return time.Since(s.start) }

func TestWhenAWaitGivesUp(t *testing.T) {
	const second, endless = time.Second, time.Hour
	always := func(err error) func(*scene) error { return func(*scene) error { return err } }
	for name, test := range map[string]struct {
		prepare func(*scene, *report.Audience)
		missing func(*scene) error
		after   time.Duration
		says    string
	}{
		"no progress": {missing: always(errMissing), after: 20 * second, says: "30001 has not answered, and nothing has moved for 20s"},
		"hopeless":    {missing: always(Hopeless(errMissing)), after: 0, says: "30001 has not answered"},
		"lasting":     {missing: always(failure.Lasting("no slots")), after: second, says: "no slots"},
		"slow":        {missing: always(failure.Slow("syncing")), after: 300 * second, says: "syncing"},
		"progress for a minute": {
			missing: func(s *scene) error { return fmt.Errorf("step %d", min(s.elapsed()/second, 60)) }, after: 80 * second, says: "step 60",
		},
		"flapping is no progress": {
			missing: func(s *scene) error { return fmt.Errorf("state %d", s.elapsed()/second%2) }, after: 21 * second, says: "state",
		},
		"lasting only in passing": {
			missing: func(s *scene) error {
				if s.elapsed()%second < second/2 {
					return failure.Lasting("gap")
				}
				return errors.New("gap")
			},
			after: 20 * second, says: "nothing has moved",
		},
		"held by the user": {
			prepare: func(s *scene, _ *report.Audience) { s.HeldBy = func() string { return "the clock is paused" } },
			missing: always(errMissing), after: endless, says: "30001 has not answered, and the clock is paused",
		},
		"a slow clock": {
			prepare: func(s *scene, _ *report.Audience) { s.Now = func() time.Time { return s.start.Add(s.elapsed() / 10) } },
			missing: always(errMissing), after: 200 * second, says: "nothing has moved",
		},
		"the caller's own timeout": {
			prepare: func(_ *scene, to *report.Audience) { to.SetsTimeout = true },
			missing: always(errMissing), after: endless, says: "deadline exceeded: 30001",
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				s := newScene(t)
				to := s.audience()
				if test.prepare != nil {
					test.prepare(s, &to)
				}
				ctx, cancel := context.WithTimeout(t.Context(), endless)
				defer cancel()
				err := s.Until(ctx, to, func() error { return test.missing(s) })
				if err == nil || !strings.Contains(err.Error(), test.says) || s.elapsed() != test.after {
					t.Errorf("after %v: %v; want %q after %v", s.elapsed(), err, test.says, test.after)
				}
				if test.after > 0 && !s.reports[0].Waiting {
					t.Errorf("it reported %+v", s.reports[0])
				}
			})
		})
	}
}

func TestWorkThatBlocksIsReportedAndGivenUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newScene(t)
		cause := func() error { return errMissing }
		if err := s.During(t.Context(), s.audience(), cause, func(context.Context) error { return nil }); err != nil || s.reports != nil {
			t.Errorf("quick work gave %v and %v", err, s.reports)
		}
		err := s.During(t.Context(), s.audience(), cause, func(ctx context.Context) error {
			<-ctx.Done()
			return ctx.Err()
		})
		if !errors.Is(err, errMissing) || s.elapsed() != quietFor+20*time.Second || s.reports[0].Text != "waiting: 30001 has not answered" {
			t.Errorf("after %v: %v, having reported %+v", s.elapsed(), err, s.reports[0])
		}
	})
}

func TestAWaitOnALargeClusterLooksOnlyAtIntervals(t *testing.T) {
	for large, want := range map[bool]time.Duration{false: 0, true: 3 * lookAgain} {
		synctest.Test(t, func(t *testing.T) {
			s, looks := newScene(t), 0
			s.Large = large
			err := s.Until(t.Context(), s.audience(), func() error {
				if looks++; looks > 3 {
					return nil
				}
				s.Changed.Fire()
				return errMissing
			})
			if err != nil || s.elapsed() != want {
				t.Errorf("large is %v: %v after %v", large, err, s.elapsed())
			}
		})
	}
}
