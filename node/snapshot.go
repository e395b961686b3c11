package node

import (
	"time"

	"github.com/shardlab/shardlab/node/internal/cluster"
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
	ID   string
	Role Role
	// PrimaryID is the node that a replica follows.
	PrimaryID     string
	CurrentEpoch  uint64
	ConfigEpoch   uint64
	LastVoteEpoch uint64
	Slots         []slot.Range
	// Migrating and Importing give the other node's ID for each open slot.
	Migrating, Importing map[int]string
	// ClusterOK is cluster_state:ok.
	ClusterOK bool
	// KnownNodes counts the node's table, itself included.
	KnownNodes int
	// Election is nil unless the node is a candidate.
	Election *Election

	// Writable reports whether a write to one of its slots would be taken now.
	Writable bool
	// LinkUp reports whether a replica has synced and follows its primary's stream.
	LinkUp            bool
	ReplicationOffset int64
	Keys              int
	Clients           int
	// Commands counts what clients have sent since the node started.
	Commands uint64
	// Refusals counts the cluster's objections, by client.
	Refusals []Refusals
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
		Role:              Primary,
		Writable:          !e.IsReplica() && !e.Loading && !e.WritesPaused() && e.WriteRefusal() == nil,
		LinkUp:            e.PrimaryLinkUp,
		ReplicationOffset: s.replication.Offset(),
		Keys:              e.Keyspace.Len(),
		Clients:           e.SessionCount(),
		Commands:          e.Stats.ClientCommands,
		Refusals:          s.tracer.refusalsByClient(),
	}
	if e.IsReplica() {
		snapshot.Role = Replica
	}
	if s.cluster != nil {
		snapshot.describeCluster(s.cluster.State())
	}
	return snapshot
}

// describeCluster fills in the cluster's half of the snapshot.
func (s *Snapshot) describeCluster(state *cluster.State) {
	me := beliefOf(state.Myself())
	s.ID, s.Role, s.PrimaryID = me.ID, me.Role, me.PrimaryID
	s.ConfigEpoch, s.Slots = me.ConfigEpoch, me.Slots
	s.CurrentEpoch, s.LastVoteEpoch = state.CurrentEpoch(), state.LastVoteEpoch()
	s.Migrating, s.Importing = state.OpenSlots()
	s.ClusterOK, s.KnownNodes = state.OK(), len(state.Nodes())
	s.Writable = s.Writable && s.ClusterOK
	if c, standing := state.Candidacy(); standing {
		s.Election = &Election{
			Rank: c.Rank, StartsAt: c.StartsAt, ExpiresAt: c.ExpiresAt, Epoch: c.Epoch, Quorum: c.Quorum, Manual: c.Manual,
		}
		for _, voter := range c.Voters {
			s.Election.Voters = append(s.Election.Voters, voter.String())
		}
	}
}
