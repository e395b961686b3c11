// Package survey draws conclusions from one look at every node: who serves
// what, whether the cluster is ready, and what is amiss. It changes nothing.
package survey

import (
	"maps"
	"slices"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/ranges"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

// Survey is one look at every node. The nodes run on meanwhile. It is for one goroutine.
type Survey struct {
	// Nodes are in the order of their ports.
	Nodes []*Node
	// LooseEnds are what verbs have left to be done on nodes that were away.
	LooseEnds LooseEnds
	// HalfFormed says that a create has ended before its job was done.
	HalfFormed bool

	byID     map[string]*Node
	byDigest map[uint64]*Node
	// outsiders is nil until it is first asked for.
	outsiders *outsiders
}

// Node is one node in a survey. For one that is down, the snapshot is its last.
type Node struct {
	// As is its version of the server.
	As string
	node.Snapshot
	Port, BusPort int
	Zone          string
	State         status.State
	// Cause says why it is down.
	Cause string
	// ReadView is nil for a node that is down. ReadDigest may be nil for any.
	ReadView   func() []node.Belief
	ReadDigest func() (digest uint64, ok bool)

	beliefs []node.Belief
	// agreesWith is nil unless another node's view stands for this one's.
	agreesWith *Node
}

// New returns the survey of some nodes.
func New(nodes []*Node) *Survey {
	sv := &Survey{Nodes: nodes, byID: make(map[string]*Node, len(nodes)), byDigest: map[uint64]*Node{}}
	for _, n := range nodes {
		if n.ID != "" {
			sv.byID[n.ID] = n
		}
	}
	return sv
}

// At returns the node with a port. One that has been removed is down.
func (sv *Survey) At(port int) *Node {
	if i, found := slices.BinarySearchFunc(sv.Nodes, port, func(n *Node, port int) int { return n.Port - port }); found {
		return sv.Nodes[i]
	}
	return &Node{Port: port, State: status.Down}
}

// WithID returns the sandbox's node with an ID, or nil.
func (sv *Survey) WithID(id string) *Node { return sv.byID[id] }

// In returns the nodes that are in a state.
func (sv *Survey) In(state status.State) []*Node {
	return slices.DeleteFunc(slices.Clone(sv.Nodes), func(n *Node) bool { return n.State != state })
}

// Running returns the nodes that run, and have loaded.
func (sv *Survey) Running() []*Node {
	return slices.DeleteFunc(slices.Clone(sv.Nodes), func(n *Node) bool { return !n.Running() })
}

// ReplicasOf returns the nodes that follow one, whatever their state.
func (sv *Survey) ReplicasOf(primary *Node) []*Node {
	return slices.DeleteFunc(slices.Clone(sv.Nodes), func(n *Node) bool { return n.Role != node.Replica || n.PrimaryID != primary.ID })
}

// Keys counts those of the primaries, less any that has been replaced.
func (sv *Survey) Keys() (keys int) {
	for _, n := range sv.Nodes {
		if n.Role == node.Primary && sv.Successor(n) == nil {
			keys += n.Keys
		}
	}
	return keys
}

// Formed reports whether any node knows another or serves a slot.
func (sv *Survey) Formed() bool {
	return slices.ContainsFunc(sv.Nodes, func(n *Node) bool { return !n.Alone() })
}

// Ports returns the ports of some nodes.
func Ports(nodes []*Node) []int {
	ports := make([]int, len(nodes))
	for i, n := range nodes {
		ports[i] = n.Port
	}
	return ports
}

// Running reports whether the node is not down, paused or loading.
func (n *Node) Running() bool { return n.State == status.Running && !n.Loading }

// Unavailable returns the error for asking something of the node, or nil if it is running.
func (n *Node) Unavailable() error {
	if n.Loading && n.State != status.Paused {
		return failure.Slow("%d is still loading its files", n.Port)
	}
	return status.Unavailable(n.Port, n.State)
}

// Alone reports whether the node knows no other and serves no slot.
func (n *Node) Alone() bool { return n.KnownNodes <= 1 && len(n.Slots) == 0 }

// OpenSlots returns the slots that the node is importing or migrating, in order.
func (n *Node) OpenSlots() []int {
	return ranges.Distinct(slices.AppendSeq(slices.Collect(maps.Keys(n.Migrating)), maps.Keys(n.Importing)))
}

// HasOpen reports whether the node is importing or migrating a slot.
func (n *Node) HasOpen(slot int) bool { return n.Migrating[slot] != "" || n.Importing[slot] != "" }
