// Package keeper has the verbs save and reset, which keep a whole cluster and return to it.
package keeper

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/fault"
	"github.com/shardlab/shardlab/sandbox/internal/fleet"
	"github.com/shardlab/shardlab/sandbox/internal/inflight"
	"github.com/shardlab/shardlab/sandbox/internal/inject"
	"github.com/shardlab/shardlab/sandbox/internal/operate"
	"github.com/shardlab/shardlab/sandbox/internal/record"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/state"
	"github.com/shardlab/shardlab/sandbox/internal/timing"
)

// Keeper saves and resets a running sandbox. It is safe for concurrent use.
type Keeper struct {
	// Life ends when the sandbox stops.
	Life context.Context
	Catalogue
	Verbs    *inflight.Verbs
	Fleet    *fleet.Fleet
	Operator *operate.Operator
	Faults   *fault.List
	Injector *inject.Injector
	Clocks   *timing.Clocks
	History  *record.History

	// noting is held while the first state is taken.
	noting sync.Mutex
}

// Save keeps the cluster as it is now under a name, in place of any state of that name.
func (k *Keeper) Save(ctx context.Context, to report.Audience, name string) error {
	if err := cmp.Or(state.CheckName(name), context.Cause(k.Life)); err != nil {
		return err
	}
	var draft state.Draft
	defer draft.Close()
	sv := k.Operator.Survey()
	draft.Ready = sv.Ready() == nil
	err := k.Fleet.Capture(&draft, func() {
		draft.Pending, draft.SkippedMillis = k.Operator.Pending(), k.Clocks.Key.Skipped().Milliseconds()
		draft.Keys = k.Fleet.Survey().Keys()
	})
	if err == nil {
		to.Progress(0, 0, "saving %s", input.Plural(draft.Keys, "key"))
		err = k.Shelf.Put(ctx, name, &draft)
	}
	if err != nil {
		return fmt.Errorf("cannot save %s: %w", name, err)
	}
	to.Say("saved %s: %s, %s", name, input.Plural(len(draft.Nodes), "node"), input.Plural(draft.Keys, "key"))
	if len(sv.Migrations()) > 0 {
		to.Say("note: no atomic migration outlasts a restart, so after reset %s its slots are still with their source", name)
	}
	return nil
}

// Reset returns the cluster to a saved state, or if the name is empty to the moment it was first ready.
func (k *Keeper) Reset(ctx context.Context, to report.Audience, name string) error {
	if k.Life.Err() != nil {
		return failure.ErrNotRunning
	}
	if name == "" && !k.Shelf.Has(state.First) {
		if err := k.NoteReady(ctx); err != nil {
			return err
		}
	}
	saved, err := open(k.Shelf, name)
	if err != nil {
		return err
	}
	defer saved.Close()
	defer k.Fleet.Hurry()()
	to.Progress(0, 0, "resetting")
	if err := k.restore(ctx, to, name, saved); err != nil {
		return fmt.Errorf("cannot reset: %w", err)
	}
	if err := k.settle(ctx, to, saved.Ready); err != nil {
		return fmt.Errorf("the cluster has been reset, but is not ready: %w", err)
	}
	sayReset(to, name, saved)
	return nil
}

func open(shelf *state.Shelf, name string) (*state.State, error) {
	switch {
	case name != "":
		if err := state.CheckName(name); err != nil {
			return nil, err
		}
		return shelf.Open(name)
	case !shelf.Has(state.First):
		return nil, errors.New("the cluster has never been ready, so there is nothing to go back to: form it with create, or stop it and run clean")
	}
	return shelf.Open(state.First)
}

func sayReset(to report.Audience, name string, saved *state.State) {
	nodes := input.Plural(len(saved.Nodes), "node")
	switch {
	case name == "":
		to.Say("reset: %s as they were when first ready, with no keys", nodes)
	case saved.Keys < 0:
		to.Say("reset to %s: %s", name, nodes)
	default:
		to.Say("reset to %s: %s, %s", name, nodes, input.Plural(saved.Keys, "key"))
	}
}

func (k *Keeper) restore(ctx context.Context, to report.Audience, name string, saved *state.State) error {
	takeUp, err := k.Operator.Recall(saved.Pending)
	if err != nil {
		return fmt.Errorf("the state is damaged: %w", err)
	}
	defer k.Verbs.Clear()()
	takeBack, err := k.Operator.Recall(k.Operator.Pending())
	if err != nil {
		return err
	}
	between := func() (undo func()) {
		skipped := k.Clocks.Key.Skipped()
		k.Faults.Heal(report.Audience{})
		k.Injector.CallOff()
		k.History.Act(record.Action{Line: slices.DeleteFunc([]string{"reset", name}, func(word string) bool { return word == "" })})
		k.Clocks.Reset(time.Duration(saved.SkippedMillis) * time.Millisecond)
		takeUp()
		return func() {
			k.Clocks.Reset(skipped)
			takeBack()
		}
	}
	return k.Operator.WhileLoading(ctx, to, func() error { return k.Fleet.Restore(ctx, saved, between) })
}

// settle waits for the cluster. If another reset overtakes it, it waits for that one's.
func (k *Keeper) settle(ctx context.Context, to report.Audience, wasReady bool) error {
	for {
		verb, leave := k.Verbs.Enter(ctx)
		var err error
		if wasReady {
			err = k.Operator.Settle(verb, to)
		} else {
			err = k.Operator.BringUp(verb, to, false)
		}
		overtaken := verb.Err() != nil && ctx.Err() == nil
		if leave(); err == nil || !overtaken {
			return err
		}
	}
}
