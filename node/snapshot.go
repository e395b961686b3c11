package node

import (
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/slot"
)

// Role is a node's part in its shard.
type Role string

// The roles.
const (
	Primary Role = "primary"
	Replica Role = "replica"
)

// Snapshot is what a node says of itself at one moment. Its cost does not
// grow with the size of the cluster.
type Snapshot struct {
	// Busy says that the node is stuck in one command, or in a script that has
	// overrun. Its role, slots, epochs, keys and offset are then as that found
	// them. The rest may be as old as the last look at it.
	Busy bool
	// Loading says that the node has yet to load its files, and takes no part in the cluster.
	Loading bool

	ID   string
	Role Role
	// PrimaryID is the node that a replica follows.
	PrimaryID string
	// ShardID is the same for a primary and its replicas, and outlasts a failover. Redis 7.0 has none.
	ShardID       string
	CurrentEpoch  uint64
	ConfigEpoch   uint64
	LastVoteEpoch uint64
	Slots         []slot.Range
	// Migrating and Importing give the other node's ID for each open slot.
	Migrating, Importing map[int]string
	// Migrations are the atomic ones that a primary takes part in. They open no slot.
	Migrations []Migration
	// StraySlots are those in which a primary holds keys, StrayKeys in all,
	// though it neither serves nor imports them.
	StraySlots []slot.Range
	StrayKeys  int
	// ClusterOK is cluster_state:ok.
	ClusterOK bool
	// KnownNodes counts the node's table, itself included.
	KnownNodes int
	// Election is nil unless the node is a candidate, which it is from the moment
	// that it accepts CLUSTER FAILOVER.
	Election *Election
	// BarredUntil is when a replica that has asked for votes may ask again, in
	// protocol time. It is zero if it may now.
	BarredUntil time.Time

	// Writable reports whether a write to one of its slots would be taken now.
	Writable bool
	// WriteRefusal is the error that a primary would answer a write with, or why
	// it would hold one back. It leaves the state of the cluster to ClusterOK.
	WriteRefusal string
	// LinkUp reports whether a replica has synced and follows its primary's stream.
	LinkUp bool
	// LinkError is why a replica's last attempt to sync failed: its primary's
	// reply, if that refused. It is empty again once a sync is under way.
	LinkError         string
	ReplicationOffset int64
	// Unconfirmed counts the writes that it acknowledged as a primary, and that
	// it has seen neither all of its replicas nor a later primary take.
	Unconfirmed int
	Keys        int
	Clients     int
	// Commands counts what clients have sent since the node started.
	Commands uint64
	// Refusals counts the cluster's objections, by client.
	Refusals []Refusals
	// Lacking is what it has been sent that only other versions have.
	Lacking []Lacking
}

// Election is a replica's bid to replace its primary.
type Election struct {
	Rank int
	// StartsAt is when it asks, or asked, for votes, in protocol time.
	StartsAt time.Time
	// ExpiresAt is when it gives up.
	ExpiresAt time.Time
	// Epoch is 0 until it has asked.
	Epoch uint64
	// Voters are the IDs of the primaries whose votes have arrived.
	Voters []string
	Quorum int
	Manual bool
}

func (s *server) snapshot() Snapshot {
	e := s.engine
	snapshot := Snapshot{
		Busy:              e.Busy != nil,
		Role:              Primary,
		LinkError:         s.replication.LinkError(),
		LinkUp:            e.PrimaryLinkUp,
		ReplicationOffset: s.replication.Offset(),
		Unconfirmed:       s.replication.Unconfirmed(),
		Keys:              e.Databases.Visible(),
		Migrations:        migrations(s.mover),
		Clients:           e.SessionCount(),
		Commands:          e.Stats.ClientCommands,
		Refusals:          s.tracer.refusalsByClient(),
		Lacking:           slices.Clone(s.lacks.seen),
	}
	if e.IsReplica() {
		snapshot.Role = Replica
	} else {
		snapshot.WriteRefusal = writeRefusal(e)
		snapshot.Writable = snapshot.WriteRefusal == ""
	}
	if s.cluster != nil {
		snapshot.describeCluster(s.cluster.State())
		snapshot.findStrays(e.Databases)
		if !e.Config.Flavor.Has(flavor.ShardIDs) {
			snapshot.ShardID = "" // Each node has made up its own.
		}
	}
	return snapshot
}

func writeRefusal(e *engine.Engine) string {
	switch err := e.WriteRefusal(); {
	case err != nil:
		return err.Error()
	case e.Loading:
		return e.LoadingError().Error()
	case e.PausedBy(engine.ByClient) != engine.NotPaused:
		return "writes are paused by CLIENT PAUSE"
	case e.PausedBy(engine.ByFailover) != engine.NotPaused:
		return "writes are paused for a failover"
	case e.PausedBy(engine.ByMigration) != engine.NotPaused:
		return "writes are paused for the handover of slots"
	case e.WritesPaused():
		return "writes are paused for a shutdown"
	}
	return ""
}

func (s *Snapshot) findStrays(databases *store.Databases) {
	if s.Role != Primary || databases.Len() == 0 {
		return
	}
	for _, unserved := range (slotset.Set{{0, slot.Count - 1}}).Minus(s.Slots).Minus(databases.Hidden()) {
		for at, keys := range databases.FilledSlots(unserved) {
			if _, importing := s.Importing[at]; !importing {
				s.StraySlots = slotset.Append(s.StraySlots, slot.Range{at, at})
				s.StrayKeys += keys
			}
		}
	}
}

// describeCluster fills in the cluster's half of the snapshot.
func (s *Snapshot) describeCluster(state *cluster.State) {
	me := beliefOf(state.Myself())
	s.ID, s.Role, s.PrimaryID = me.ID, me.Role, me.PrimaryID
	s.ShardID = state.Myself().Shard().String()
	s.ConfigEpoch, s.Slots = me.ConfigEpoch, me.Slots
	s.CurrentEpoch, s.LastVoteEpoch = state.CurrentEpoch(), state.LastVoteEpoch()
	s.Migrating, s.Importing = state.OpenSlots()
	s.ClusterOK, s.KnownNodes = state.OK(), len(state.Nodes())
	s.Writable = s.Writable && s.ClusterOK
	s.BarredUntil = state.BarredUntil()
	c, standing := state.Candidacy()
	if !standing {
		c, standing = state.ManualBid()
	}
	if standing {
		s.Election = &Election{
			Rank: c.Rank, StartsAt: c.StartsAt, ExpiresAt: c.ExpiresAt, Epoch: c.Epoch, Quorum: c.Quorum, Manual: c.Manual,
		}
		for _, voter := range c.Voters {
			s.Election.Voters = append(s.Election.Voters, voter.String())
		}
	}
}
