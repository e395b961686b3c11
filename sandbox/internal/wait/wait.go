// Package wait is how a verb waits. It says what for, goes on while the user is
// holding things up, and fails when the wait cannot end.
package wait

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/feed"
	"github.com/shardlab/shardlab/sandbox/internal/report"
)

const (
	// lookAgain bounds how long a wait misses a change that no node announces,
	// such as the end of CLIENT PAUSE. It also paces its reports.
	lookAgain = 100 * time.Millisecond
	// quietFor is how long work may take before it is reported as a wait.
	quietFor = 500 * time.Millisecond
	// confirmFor is how long a lasting state is watched, in case it was caught in passing.
	confirmFor = time.Second
	// slowFactor stretches patience for what shows no progress until it is done, such as a full sync.
	slowFactor = 15
)

// Waiter waits on one sandbox.
type Waiter struct {
	// Life ends when the sandbox stops.
	Life context.Context
	// Now is protocol time.
	Now func() time.Time
	// Changed fires whenever a check might come out differently.
	Changed *feed.Signal
	// Large says that checks are dear and changes come in floods, so a wait looks only at intervals.
	Large bool
	// Patience is how long a wait goes on without progress. That much must pass
	// both on the wall and in protocol time, so that neither a starved machine
	// nor a fast clock ends a wait that is getting somewhere.
	Patience time.Duration
	// HeldBy says how the user is holding the cluster up, or nothing.
	HeldBy func() string
}

// Patience returns the Patience for a cluster: ten node timeouts, or more if
// those would not cover the protocol's fixed timers, or a large cluster's gossip.
func Patience(nodeTimeout time.Duration, nodes int) time.Duration {
	return max(10*nodeTimeout, 10*time.Second, time.Duration(nodes)*500*time.Millisecond)
}

// ForRealPace is the patience that a real server's delay before a sync, and its period between pings, add.
const ForRealPace = 15 * time.Second

// Hopeless marks an error that ends a wait at once. It keeps nil as it is.
func Hopeless(err error) error {
	if err == nil {
		return nil
	}
	return hopeless{err}
}

type hopeless struct{ error }

func (h hopeless) Unwrap() error { return h.error }

// Until waits until check, which says what is still missing, returns nil. To be
// missing something new counts as progress.
func (w *Waiter) Until(ctx context.Context, to report.Audience, check func() error) error {
	return w.watch(ctx, to, check, &stall{w: w, timed: to.SetsTimeout, seen: map[string]bool{}})
}

// Indefinitely is Until for a wait that only the context or a hopeless error ends.
func (w *Waiter) Indefinitely(ctx context.Context, to report.Audience, check func() error) error {
	return w.watch(ctx, to, check, nil)
}

// During runs work that blocks, and waits for it as Until would. cause says
// what it is blocked on. The context that work gets ends if the wait is given up.
func (w *Waiter) During(ctx context.Context, to report.Audience, cause func() error, work func(context.Context) error) error {
	return w.beside(ctx, work, func(ctx context.Context) error { return w.Until(ctx, to, cause) })
}

// Throughout is During for work that is never given up.
func (w *Waiter) Throughout(ctx context.Context, to report.Audience, cause error, work func(context.Context) error) error {
	return w.beside(ctx, work, func(ctx context.Context) error {
		_ = w.Indefinitely(ctx, to, func() error { return cause }) // It ends only with the work, or the sandbox.
		return nil
	})
}

func (w *Waiter) beside(ctx context.Context, work, watch func(context.Context) error) error {
	working, giveUp := context.WithCancel(ctx)
	defer giveUp()
	verdict := make(chan error, 1)
	watcher := time.AfterFunc(quietFor, func() {
		err := watch(working)
		if working.Err() != nil || w.Life.Err() != nil {
			err = nil
		}
		if verdict <- err; err != nil {
			giveUp()
		}
	})
	err := work(working)
	if giveUp(); watcher.Stop() {
		return err
	}
	if gaveUp := <-verdict; gaveUp != nil && err != nil {
		return gaveUp
	}
	return err
}

func (w *Waiter) watch(ctx context.Context, to report.Audience, check func() error, stalled *stall) error {
	ticker := time.NewTicker(lookAgain)
	defer ticker.Stop()
	for due := true; ; {
		if w.Life.Err() != nil {
			return failure.ErrNotRunning
		}
		var changed <-chan struct{}
		if !w.Large {
			changed = w.Changed.Next()
		}
		missing := check()
		if missing == nil {
			return nil
		}
		if h, ok := errors.AsType[hopeless](missing); ok {
			return h.error
		}
		if due {
			held := w.HeldBy()
			if err := stalled.verdict(missing, held != ""); err != nil {
				return Hopeless(err) // So a wait that this one is part of ends too.
			}
			to.Waiting(naming(missing, held))
			due = false
		}
		select {
		case <-changed:
		case <-ticker.C:
			due = true
		case <-w.Life.Done():
		case <-ctx.Done():
			return fmt.Errorf("%w: %w", context.Cause(ctx), naming(missing, w.HeldBy()))
		}
	}
}

func naming(missing error, held string) error {
	if held == "" {
		return missing
	}
	return fmt.Errorf("%w, and %s", missing, held)
}
