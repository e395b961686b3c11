package sandbox

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/event"
)

// lookAgain bounds how long a wait misses a change that no node announces,
// such as the end of CLIENT PAUSE. It also paces reports of progress.
const lookAgain = 100 * time.Millisecond

// WaitReady waits until clients can count on the whole cluster:
//
//   - every running node says cluster_state:ok and has the same slot map;
//   - every slot has a running primary that takes a write now;
//   - every running replica is in sync, is in every node's CLUSTER SLOTS, and
//     is online in every node's CLUSTER SHARDS.
//
// If the context ends first, the error says what was missing.
func (s *Sandbox) WaitReady(ctx context.Context) error {
	return s.await(ctx, (*survey).ready)
}

// WaitEvent returns the first event of a kind since the last action, and waits
// for it if need be.
func (s *Sandbox) WaitEvent(ctx context.Context, kind event.Kind) (event.Event, error) {
	if !slices.Contains(event.Kinds(), kind) {
		return event.Event{}, usageErrorf("there is no event of kind %q%s", kind, suggestion(string(kind), eventKinds(Status{}, nil)))
	}
	var found event.Event
	err := s.waitFor(ctx, func() error {
		var ok bool
		if found, ok = s.journal.SinceAction(kind); !ok {
			return fmt.Errorf("no %s event has followed the last action", kind)
		}
		return nil
	})
	return found, err
}

// await waits until check, which says what is still missing, returns nil. It
// gives up at once on an error made by hopeless.
func (s *Sandbox) await(ctx context.Context, check func(*survey) error) error {
	return s.waitFor(ctx, func() error { return check(s.survey()) })
}

// hopeless marks a reason that no amount of waiting will mend.
type hopeless struct{ error }

func (s *Sandbox) waitFor(ctx context.Context, check func() error) error {
	ticker := time.NewTicker(lookAgain)
	defer ticker.Stop()
	for report := true; ; {
		if s.ctx.Err() != nil {
			return ErrNotRunning
		}
		changed := s.changed.Next()
		missing := check()
		if missing == nil {
			return nil
		}
		if h, ok := errors.AsType[hopeless](missing); ok {
			return h.error
		}
		if s.clock.Paused() {
			missing = fmt.Errorf("%w, and the clock is paused", missing)
		}
		if report {
			progress(ctx, 0, 0, "waiting: %v", missing)
			report = false
		}
		select {
		case <-changed:
		case <-ticker.C:
			report = true
		case <-s.ctx.Done():
		case <-ctx.Done():
			return fmt.Errorf("%w: %w", context.Cause(ctx), missing)
		}
	}
}

// readyAgain returns a function with which an action waits until the cluster is
// ready, if it is ready now. A fault or a paused clock may keep it from becoming
// so again, through no failing of the action, so under those it does not wait.
func (s *Sandbox) readyAgain() func(context.Context) error {
	wasReady := s.survey().ready() == nil && !s.faults.inForce()
	return func(ctx context.Context) error {
		if !wasReady || s.clock.Paused() {
			return nil
		}
		return s.await(ctx, func(sv *survey) error {
			if s.faults.inForce() {
				return nil
			}
			return sv.ready()
		})
	}
}
