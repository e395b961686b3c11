package operate

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

// WaitReady waits until the cluster is ready, however long that takes.
func (o *Operator) WaitReady(ctx context.Context, to report.Audience) error {
	return o.wait.Indefinitely(ctx, to, func() error { return o.Survey().Ready() })
}

// ExpectReady is WaitReady for a verb: it fails if the wait cannot end.
func (o *Operator) ExpectReady(ctx context.Context, to report.Audience) error {
	return task{o, to}.await(ctx, (*survey.Survey).Ready)
}

// WaitEvent returns the first event of a kind since the last action, and waits for it if need be.
func (o *Operator) WaitEvent(ctx context.Context, to report.Audience, kind event.Kind) (found event.Event, err error) {
	if !slices.Contains(event.Kinds(), kind) {
		return found, failure.Usagef("there is no event of kind %q%s", kind, words.Suggestion(string(kind), EventKinds()))
	}
	err = o.wait.Indefinitely(ctx, to, func() error {
		var ok bool
		if found, ok = o.History.Journal.SinceAction(kind); !ok {
			return fmt.Errorf("no %s event has followed the last action", kind)
		}
		return nil
	})
	return found, err
}

// EventKinds returns the kinds that WaitEvent takes.
func EventKinds() (kinds []string) {
	for _, kind := range event.Kinds() {
		kinds = append(kinds, string(kind))
	}
	return kinds
}

// Sleep lets protocol time pass, and says so if that takes a while.
func (o *Operator) Sleep(ctx context.Context, to report.Audience, d time.Duration, cause error) error {
	return o.wait.Throughout(ctx, to, cause, func(ctx context.Context) error { return o.Clock.Sleep(ctx, d) })
}

// await waits until check, which says what is still missing, returns nil.
func (t task) await(ctx context.Context, check func(*survey.Survey) error) error {
	return t.wait.Until(ctx, t.to, func() error { return check(t.Survey()) })
}

// awaitSettled waits until no node claims slots that it has lost, so that what a
// verb plans on is true. It does not wait for one that cannot hear the news,
// unless that is among those concerned.
func (t task) awaitSettled(ctx context.Context, concerned ...int) error {
	t.to = t.to.Preparing()
	return t.await(ctx, func(sv *survey.Survey) error {
		for _, n := range sv.Running() {
			successor := sv.Successor(n)
			if successor == nil {
				continue
			}
			canHear := successor.Running() && !n.Busy && !t.severed(n.Port, successor.Port)
			if canHear || slices.Contains(concerned, n.Port) {
				return unheard(n, successor)
			}
		}
		return nil
	})
}

func unheard(n, successor *survey.Node) error {
	if successor.State == status.Down {
		return failure.Lasting("%d has not heard that %d took its slots, and %[2]d is down: revive it", n.Port, successor.Port)
	}
	return fmt.Errorf("%d has not heard that %d has taken its slots", n.Port, successor.Port)
}

// readyAgain returns a function with which a verb ends: it waits until the
// cluster is ready, if it is ready now, and then says the outcome. It does not
// wait for a cluster that somebody has broken meanwhile.
func (t task) readyAgain() (finish func(ctx context.Context, outcome ...string) error) {
	before := t.Survey()
	wasReady := before.Ready() == nil && len(t.Faults()) == 0
	broken := func(sv *survey.Survey) bool {
		return len(t.Faults()) > 0 || slices.ContainsFunc(sv.Nodes, func(n *survey.Node) bool { return !n.Running() && before.At(n.Port).Running() })
	}
	return func(ctx context.Context, outcome ...string) error {
		if wasReady && !t.Clock.Paused() {
			err := t.await(ctx, func(sv *survey.Survey) error {
				if broken(sv) {
					return nil
				}
				return cmp.Or(t.followPasswords(ctx, sv), sv.Ready())
			})
			if err != nil {
				return fmt.Errorf("%s, but the cluster is not ready again: %w", strings.Join(outcome, ", "), err)
			}
		}
		for _, line := range outcome {
			t.to.Say("%s", line)
		}
		return nil
	}
}
