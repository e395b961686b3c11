package cluster

import (
	"slices"

	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// table holds the known nodes. Rules walk the list and never the index.
type table struct {
	nodes []*Node
	byID  index
	// restsUntil has a time for each place in nodes: see round.go.
	restsUntil []instant
	// handshakes are the nodes that have yet to tell their IDs.
	handshakes []*Node
	// suspects are the nodes flagged PFAIL, which every heartbeat names.
	suspects []*Node
	// awaiting includes each node that has an unmetPrimary.
	awaiting []*Node
	// census holds but for the nodes that are uncounted.
	census    Census
	uncounted []*Node
}

// addNode puts a node in the table, in a shard of its own until it says otherwise.
func (s *State) addNode(id bus.ID, flags bus.Flags) *Node {
	n := &Node{id: id, shard: randomID(s.random.Gossip), addedAt: s.now, flags: flags, place: int32(len(s.nodes))}
	s.nodes, s.restsUntil = append(s.nodes, n), append(s.restsUntil, 0)
	s.byID.add(n, s.nodes)
	s.setSuspected(n, n.Is(bus.FlagPFail))
	s.stale, s.batch.ViewChanged = true, true
	return n
}

func (s *State) rename(n *Node, id bus.ID) {
	n.id = id
	s.byID = indexOf(s.nodes)
}

// removeNode takes a node out of the table, with every reference to it.
func (s *State) removeNode(n *Node) {
	s.assign(n.slots, nil)
	s.migrating.closeWith(n)
	s.importing.closeWith(n)
	s.closeLink(n.out)
	s.closeLink(n.in)
	n.attach(nil)
	s.recount(n)
	for _, r := range n.replicas {
		r.primary = nil
		s.recount(r)
	}
	s.nodes = without(s.nodes, n)
	s.restsUntil = make([]instant, len(s.nodes))
	for place, other := range s.nodes {
		other.place = int32(place)
		other.withdrawReport(n)
	}
	s.handshakes = without(s.handshakes, n)
	s.suspects = without(s.suspects, n)
	s.awaiting = without(s.awaiting, n)
	s.byID = indexOf(s.nodes)
	s.stale, s.batch.ViewChanged = true, true
}

func (s *State) setSuspected(n *Node, suspected bool) {
	n.flags.Set(bus.FlagPFail, suspected)
	s.recount(n)
	if s.suspects = without(s.suspects, n); suspected {
		s.suspects = append(s.suspects, n)
	}
}

func without(nodes []*Node, n *Node) []*Node {
	if at := slices.Index(nodes, n); at >= 0 {
		return slices.Delete(nodes, at, at+1)
	}
	return nodes
}

// stillMembers drops the nodes that have left the table.
func (s *State) stillMembers(nodes []*Node) []*Node {
	return slices.DeleteFunc(nodes, func(n *Node) bool { return s.byID.get(n.id) != n })
}
