package node

import (
	"slices"

	"github.com/shardlab/shardlab/node/internal/cluster/slotsync"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/handler/slotpull"
	"github.com/shardlab/shardlab/node/internal/handler/slotpush"
	"github.com/shardlab/shardlab/node/slot"
)

// Migration is a primary's end of an atomic slot migration that is under way.
type Migration struct {
	// Name is the same at both ends: Valkey's name of the job, or Redis's ID of the task.
	Name string
	// Outgoing says that the node is the source, and not the target.
	Outgoing bool
	// PeerID is the node at the other end.
	PeerID string
	Slots  []slot.Range
	Stage  MigrationStage
	// Held says that only DEBUG SLOTMIGRATION keeps it from the next stage.
	Held bool
	// Keys is how many this node has in the slots. A target's are hidden until it takes over.
	Keys int
}

// MigrationStage is how far a Migration has got.
type MigrationStage string

// The stages, in order.
const (
	MigrationConnecting  MigrationStage = "connecting"   // or waiting to try again
	MigrationCopying     MigrationStage = "copying"      // the snapshot
	MigrationStreaming   MigrationStage = "streaming"    // the writes since
	MigrationHandingOver MigrationStage = "handing-over" // with the source's writes paused
)

// startMigrations binds the version's way of moving slots atomically, if it has one.
func (s *server) startMigrations() {
	var register func(*engine.Engine, *slotsync.Mover)
	switch f := s.process.Config.Flavor; {
	case f.Has(flavor.PushedMigration):
		register = slotpush.Register
	case f.Has(flavor.PulledMigration):
		register = slotpull.Register
	default:
		return
	}
	if s.cluster != nil {
		s.mover = slotsync.New(s.engine, s.cluster)
	}
	register(s.engine, s.mover)
}

func migrations(mover *slotsync.Mover) (all []Migration) {
	stages := [...]MigrationStage{
		slotsync.Connecting: MigrationConnecting, slotsync.Copying: MigrationCopying, slotsync.Streaming: MigrationStreaming,
		slotsync.Paused: MigrationHandingOver, slotsync.Granted: MigrationHandingOver,
	}
	for _, x := range mover.Running() {
		if int(x.Stage) < len(stages) {
			all = append(all, Migration{
				Name: x.Name, Outgoing: x.Outgoing, PeerID: x.Peer.ID().String(), Slots: slices.Clone(x.Slots),
				Stage: stages[x.Stage], Held: x.Held(), Keys: x.Keys(),
			})
		}
	}
	return all
}
