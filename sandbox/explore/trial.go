package explore

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox"
)

// ErrHung is the cause with which a run's context ends when it has lasted too long.
var ErrHung = errors.New("the test has not ended in time")

// Trial is one run of the test.
type Trial struct {
	// aim is nil in a run with no fault, and traffic unless the kinds are learnt from it.
	aim     *aim
	traffic *traffic
	speed   float64
	timeout time.Duration

	ran, hung, cutShort bool
	took                time.Duration
	outcome             Outcome
	shape               shape
	// hit is the command that the fault fell on, or else missed says why there is none.
	hit    *event.Injection
	missed error
	echo   echo
	// timed says that the speed of the protocol's clock has played a part.
	timed bool
}

// Name is the fault, the command and the pattern of its key. It is empty for a run with no fault.
func (t *Trial) Name() string {
	if t.aim == nil {
		return ""
	}
	return strings.TrimSpace(t.aim.fault.String() + " " + t.aim.kind.command + " " + t.aim.kind.pattern)
}

// Arm readies a fresh cluster for the run. The test must stop when limited
// ends. Call end when it has, before the cluster is stopped.
func (t *Trial) Arm(ctx context.Context, s *sandbox.Sandbox) (limited context.Context, end func(), err error) {
	before, err := s.Status(ctx)
	if err == nil {
		err = s.SetClockSpeed(ctx, t.speed)
	}
	if err == nil && t.aim != nil {
		err = s.Run(ctx, t.aim.action(), nil)
	}
	if err != nil {
		return nil, nil, err
	}
	t.shape, t.timed = shapeOf(before), before.Pace == string(sandbox.PaceReal)
	untap, began := s.Tap(t.see), time.Now()
	limited, cancel := context.WithCancelCause(ctx)
	stopTimer := func() bool { return false }
	if t.timeout > 0 {
		stopTimer = time.AfterFunc(t.timeout, func() { cancel(ErrHung) }).Stop
	}
	return limited, sync.OnceFunc(func() {
		stopTimer()
		untap()
		t.ran, t.took, t.hung = true, time.Since(began), errors.Is(context.Cause(limited), ErrHung)
		t.cutShort = !t.hung && ctx.Err() != nil
		cancel(nil)
		t.review(context.WithoutCancel(ctx), s)
	}), nil
}

func (t *Trial) see(r sandbox.Request) {
	switch {
	case t.traffic != nil:
		t.traffic.add(r)
	case t.aim != nil && t.aim.kind.fits(r.Name, r.Keys):
		t.echo.add(digestOf(r), t.aim.kind.skip)
	}
}

// review reads what the fault has done.
func (t *Trial) review(ctx context.Context, s *sandbox.Sandbox) {
	if t.aim == nil {
		return
	}
	ours := s.Injections()[0]
	t.missed = ours.Err()
	events, _ := s.Events(ctx, 0) // It cannot fail in this process.
	for _, e := range events {
		if e.Kind == event.Injected && e.Injection.ID == ours.ID {
			t.hit = e.Injection
		}
		t.timed = t.timed || slices.Contains([]event.Kind{event.Stopped, event.PFail}, e.Kind)
	}
}

func (t *Trial) failed() bool { return t.ran && (t.hung || !t.outcome.Passed) }

// blamesFault reports whether the test has failed under its fault.
func (t *Trial) blamesFault() bool { return t.failed() && t.missed == nil }

// echo counts how often the command that is hit comes.
type echo struct {
	mu              sync.Mutex
	fitting, copies int
	digest          uint64
}

func (e *echo) add(digest uint64, skip int) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.fitting++; e.fitting == skip+1 {
		e.digest = digest
	}
	if e.fitting > skip && digest == e.digest {
		e.copies++
	}
}
