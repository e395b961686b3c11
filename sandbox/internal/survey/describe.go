package survey

import (
	"maps"
	"slices"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

// Describe returns the part of the status that the nodes tell.
func (sv *Survey) Describe(host string) status.Status {
	described := status.Status{Formed: sv.Formed(), Ready: true, Faults: []status.Fault{}, Nodes: make([]status.NodeStatus, len(sv.Nodes))}
	if err := sv.Ready(); err != nil {
		described.Ready, described.NotReady = false, err.Error()
	}
	guests := sv.Guests()
	described.Migrations = sv.Migrations()
	byID := map[string]*status.NodeStatus{}
	for i, n := range sv.Nodes {
		described.Nodes[i] = sv.describeNode(n, host, sv.portOf)
		described.CurrentEpoch = max(described.CurrentEpoch, n.CurrentEpoch)
		byID[n.ID] = &described.Nodes[i]
	}
	doubts := map[*Node][]node.Belief{}
	for n, view := range sv.distinctViews(sv.Running()) {
		for _, b := range view {
			if b.Fail || b.PFail {
				doubts[sv.speaker(n)] = append(doubts[sv.speaker(n)], b)
			}
		}
	}
	for _, observer := range sv.Running() {
		for _, b := range doubts[sv.speaker(observer)] {
			if subject := byID[b.ID]; subject != nil && b.Fail {
				subject.FailBy = append(subject.FailBy, observer.Port)
			} else if subject != nil {
				subject.PFailBy = append(subject.PFailBy, observer.Port)
			}
		}
	}
	for _, b := range guests {
		described.Guests = append(described.Guests, describeGuest(b, sv.portOf))
	}
	slices.SortFunc(described.Guests, func(a, b status.Guest) int { return a.Port - b.Port })
	return described
}

func (sv *Survey) describeNode(n *Node, host string, portOf func(id string) int) status.NodeStatus {
	described := status.NodeStatus{
		Port: n.Port, BusPort: n.BusPort, Addr: words.Addr(host, n.Port), Zone: n.Zone,
		ID: n.ID, As: n.As, State: n.State, Busy: n.Busy, Loading: n.Loading, Cause: n.Cause, Role: n.Role,
		ConfigEpoch: n.ConfigEpoch, CurrentEpoch: n.CurrentEpoch, LastVoteEpoch: n.LastVoteEpoch,
		Slots: append([]slot.Range{}, n.Slots...), Keys: n.Keys, ReplicationOffset: n.ReplicationOffset,
	}
	if n.Role == node.Replica {
		described.ReplicaOf = new(portOf(n.PrimaryID))
	}
	if n.State == status.Down {
		described.Slots = sv.SlotsLeftTo(n)
		return described
	}
	described.ClusterOK, described.LinkUp = n.ClusterOK, n.LinkUp
	described.Clients, described.Commands, described.Refusals = n.Clients, n.Commands, n.Refusals
	described.Lacking = n.Lacking
	described.Migrating, described.Importing = openSlots(n.Migrating, portOf), openSlots(n.Importing, portOf)
	if primary := sv.byID[n.PrimaryID]; primary != nil && n.Role == node.Replica {
		described.Lag = max(primary.ReplicationOffset-n.ReplicationOffset, 0)
	}
	if e := n.Election; e != nil {
		described.Election = &status.Election{
			Rank: e.Rank, StartsAt: e.StartsAt, ExpiresAt: e.ExpiresAt, Epoch: e.Epoch,
			Voters: []int{}, Quorum: e.Quorum, Manual: e.Manual,
		}
		for _, id := range e.Voters {
			described.Election.Voters = append(described.Election.Voters, portOf(id))
		}
	}
	return described
}

func openSlots(peers map[int]string, portOf func(id string) int) []status.OpenSlot {
	var open []status.OpenSlot
	for _, n := range slices.Sorted(maps.Keys(peers)) {
		open = append(open, status.OpenSlot{Slot: n, Peer: portOf(peers[n])})
	}
	return open
}

func describeGuest(b node.Belief, portOf func(id string) int) status.Guest {
	g := status.Guest{
		Port: b.Port, Addr: words.Addr(b.Host, b.Port), ID: b.ID, Role: b.Role,
		ConfigEpoch: b.ConfigEpoch, Slots: append([]slot.Range{}, b.Slots...), Failed: b.Fail,
	}
	if b.Role == node.Replica {
		g.ReplicaOf = new(portOf(b.PrimaryID))
	}
	return g
}
