package sandbox

import (
	"context"

	"github.com/shardlab/shardlab/sandbox/internal/action"
	"github.com/shardlab/shardlab/sandbox/internal/state"
)

// SavedState describes a state that [Sandbox.Save] has kept.
type SavedState = state.Info

// Reset returns the cluster to the moment it was first ready: the same ports,
// IDs, roles and slots, with no keys, scripts, added users or nodes, changed
// settings, faults or skipped time. It disconnects clients, cuts short the verbs
// that are under way, and returns once the cluster is ready.
func (s *Sandbox) Reset(ctx context.Context) error { return s.lab.Keeper.Reset(ctx, nobody, "") }

// Save keeps the whole cluster, data and topology, as it is at one instant. It
// replaces a state of the same name. In a directory, a state outlasts [Sandbox.Stop].
func (s *Sandbox) Save(ctx context.Context, name string) error {
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Keeper.Save(ctx, nobody, name)
}

// ResetTo is [Sandbox.Reset] to a state that was saved.
func (s *Sandbox) ResetTo(ctx context.Context, name string) error {
	if err := state.CheckName(name); err != nil {
		return err
	}
	return s.lab.Keeper.Reset(ctx, nobody, name)
}

// SavedStates lists the saved states, by name.
func (s *Sandbox) SavedStates(context.Context) ([]SavedState, error) { return s.lab.Keeper.List() }

// DeleteState deletes a saved state.
func (s *Sandbox) DeleteState(_ context.Context, name string) error {
	if err := s.lab.Err(); err != nil {
		return err
	}
	return s.lab.Keeper.Delete(nobody, name)
}

// RunStopped is [Control.Run] for the stopped sandbox in a directory. That takes
// the actions save, reset and export, and answers any other with [ErrNotRunning].
func RunStopped(ctx context.Context, dir string, args []string, report func(Report)) error {
	return action.RunStopped(ctx, dir, args, report)
}
