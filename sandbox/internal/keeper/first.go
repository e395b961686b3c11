package keeper

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/settings"
	"github.com/shardlab/shardlab/sandbox/internal/state"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
)

// lookPause keeps a forming cluster's changes from causing a survey each.
const lookPause = 50 * time.Millisecond

// NoteReady takes the state that a plain reset returns to, if there is none and the cluster is ready.
func (k *Keeper) NoteReady(ctx context.Context) error {
	k.noting.Lock()
	defer k.noting.Unlock()
	if k.Shelf.Has(state.First) || k.Operator.Survey().Ready() != nil {
		return nil
	}
	return k.noteFirst(ctx)
}

// NoteFormed is NoteReady for a cluster that has just been formed. A state that is there is another cluster's.
func (k *Keeper) NoteFormed(ctx context.Context) error {
	k.noting.Lock()
	defer k.noting.Unlock()
	return k.noteFirst(ctx)
}

func (k *Keeper) noteFirst(ctx context.Context) error {
	draft := state.Draft{Manifest: state.Manifest{Ready: true}}
	defer draft.Close()
	err := k.Fleet.CaptureShape(&draft)
	if err == nil {
		err = k.Shelf.Put(ctx, state.First, &draft)
	}
	if err != nil {
		return fmt.Errorf("cannot note the cluster's first state, for reset: %w", err)
	}
	return nil
}

// NoteVersions has a reset keep to the versions that a start has asked for, which are the later wish.
func (k *Keeper) NoteVersions(ctx context.Context, versions settings.Versions) error {
	k.noting.Lock()
	defer k.noting.Unlock()
	if !k.Shelf.Has(state.First) {
		return nil
	}
	return k.Shelf.Amend(ctx, state.First, func(m *state.Manifest) { m.Versions = versions })
}

// Create forms the cluster, and notes that as its first state.
func (k *Keeper) Create(ctx context.Context, to report.Audience) error {
	if err := k.Operator.Create(ctx, to); err != nil {
		return err
	}
	return k.NoteFormed(ctx)
}

// AwaitFirst takes the first state of a cluster that is formed or mended by hand.
// Such a one is ready already while its future replicas are still empty primaries,
// so it also waits until every node has a part.
func (k *Keeper) AwaitFirst(notify func(string)) {
	idle := func(n *survey.Node) bool { return n.Role == node.Primary && len(n.Slots) == 0 }
	for !k.Shelf.Has(state.First) {
		changed := k.History.Changed.Next()
		if !slices.ContainsFunc(k.Fleet.Survey().Nodes, idle) {
			ctx, leave := k.Verbs.Enter(k.Life)
			err := k.NoteReady(ctx)
			interrupted := ctx.Err() != nil
			if leave(); err != nil && !interrupted {
				notify(err.Error())
				return
			}
		}
		select {
		case <-changed:
		case <-k.Life.Done():
			return
		}
		select {
		case <-time.After(lookPause):
		case <-k.Life.Done():
			return
		}
	}
}
