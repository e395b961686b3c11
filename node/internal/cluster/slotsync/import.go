package slotsync

import (
	"context"

	"github.com/shardlab/shardlab/node/event"
)

// Import begins to take in slots that the plan's peer serves, and hides their keys.
func (m *Mover) Import(plan Plan) *Migration { return m.begin(plan, false) }

// Follow hides the keys of an import that the node's primary runs, or that its files tell of.
// Nobody is left to finish one that a primary follows, so it then fails.
func (m *Mover) Follow(plan Plan) *Migration {
	x := &Migration{Plan: plan, Stage: Followed, mover: m, engine: m.engine, orphanedBy: event.FailedOver}
	x.ctx, x.hangUp = context.WithCancel(context.Background())
	if m.me().IsPrimary() {
		x.orphanedBy = event.Restarted
	}
	return m.add(x)
}

// Conclude ends a Followed import as the node that ran it has.
func (x *Migration) Conclude(succeeded bool) {
	if x.Stage == Followed {
		x.end(succeeded)
	}
}

// ExpectSnapshot says that the source has agreed to send the keys.
func (x *Migration) ExpectSnapshot() {
	x.reach(Copying)
	x.tell(event.Event{Kind: event.MigrationStarted}, "", "begins to take in %[2]s from %[1]v, and hides their keys meanwhile")
}

// SourcePaused says that the source's last write has been applied.
func (x *Migration) SourcePaused() { x.reach(Paused) }

// SourceGranted has the node take the slots at the end of the turn.
func (x *Migration) SourceGranted() { x.reach(Granted) }

func (x *Migration) takeOver() {
	if x.Stage != Granted || x.Held() || x.engine.ImportsPaused() {
		return
	}
	state, keys := x.mover.Cluster.Step(), x.Keys()
	state.TakeSlots(x.Slots)
	x.tell(event.Event{Kind: event.MigrationDone, Epoch: state.Myself().ConfigEpoch(), Count: keys},
		"", "takes over %[2]s from %[1]v, all at once")
	// As with MIGRATE, each key is a write where it arrives, and can be lost only there.
	x.engine.Atomically(func() {
		x.engine.CountWrites(keys)
		x.end(true)
	})
}

// reviewImport ends an import that has lost its point. A node that has become a replica
// must not delete keys of its own accord, so it waits for its new primary to do that.
func (x *Migration) reviewImport() {
	switch m := x.mover; {
	case x.Stage == Followed || x.Stage == Ended:
	case m.me().IsReplica():
		if x.Live() {
			x.Failure = Failure{Rule: event.FailedOver}
			x.tellFailure()
		}
		x.Stage, x.orphanedBy = Followed, event.FailedOver
		x.disconnect()
		x.Protocol.Demoted()
		m.changed()
	case m.Cluster.State().SoleOwner(x.Slots) != x.Peer:
		x.Fail(event.OwnerChanged, "")
	}
}
