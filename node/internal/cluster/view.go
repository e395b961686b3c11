package cluster

import (
	"time"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// The nodes and slices that these methods return are the state's own: they are
// to be read, and not kept beyond the next step.

// Myself returns this node's entry in its table.
func (s *State) Myself() *Node { return s.myself }

// Nodes returns the table, with this node and the handshakes in it.
func (s *State) Nodes() []*Node { return s.nodes }

// Node returns the node with an ID, or nil.
func (s *State) Node(id bus.ID) *Node { return s.byID.get(id) }

// Lookup returns the node whose ID a text spells, or nil.
func (s *State) Lookup(name string) *Node {
	id, _ := bus.ParseID(name)
	return s.byID.get(id)
}

// Owner returns the primary that serves a slot, or nil.
func (s *State) Owner(slot int) *Node { return s.slots.owner(slot) }

// Runs returns the slot map.
func (s *State) Runs() []Run { return s.slots }

// EndOfRun returns the last of the slots from n on that have one owner.
func (s *State) EndOfRun(n int) int {
	if s.slots.owner(n) == nil {
		return n
	}
	return s.slots[s.slots.search(n)].Range[1]
}

// Shards returns the nodes, grouped by shard.
func (s *State) Shards() [][]*Node {
	var shards [][]*Node
	index := map[bus.ID]int{}
	for _, n := range s.nodes {
		if n.Is(bus.FlagHandshake) {
			continue
		}
		at, seen := index[n.shard]
		if !seen {
			at, index[n.shard], shards = len(shards), len(shards), append(shards, nil)
		}
		shards[at] = append(shards[at], n)
	}
	return shards
}

// CurrentEpoch returns the highest epoch that this node has heard of.
func (s *State) CurrentEpoch() uint64 { return s.currentEpoch }

// LastVoteEpoch returns the epoch in which this node last voted.
func (s *State) LastVoteEpoch() uint64 { return s.lastVoteEpoch }

// Stats counts frames by type.
type Stats struct {
	Sent, Received [bus.TypeCount]uint64
}

// Stats returns the counts since the node started.
func (s *State) Stats() Stats { return s.stats }

// ResetStats sets them to 0.
func (s *State) ResetStats() { s.stats = Stats{} }

// CountReceived counts a frame. Receive does so itself: this is for a frame
// that is thrown away unread.
func (s *State) CountReceived(kind bus.Type) {
	if kind < bus.TypeCount {
		s.stats.Received[kind]++
	}
}

// BarredUntil returns when a replica that has asked for votes may ask again, or
// the zero time if CLUSTER FAILOVER would have it ask now.
func (s *State) BarredUntil() time.Time {
	if s.myself.primary == nil || s.election.epoch == 0 || s.has(flavor.RestartedElections) || s.reached(s.retryAt()) {
		return time.Time{}
	}
	return s.retryAt().time()
}

// ManualBid describes a CLUSTER FAILOVER that this replica has accepted, and has
// neither won nor given up. It also covers the time before there is a Candidacy.
func (s *State) ManualBid() (c Candidacy, ok bool) {
	if s.manual.stage == idle || s.myself.primary == nil {
		return c, false
	}
	ends := s.manual.endsAt.time()
	return Candidacy{StartsAt: ends.Add(-s.settings.ManualFailoverTimeout), ExpiresAt: ends, Quorum: majority(s.Voters()), Manual: true}, true
}
