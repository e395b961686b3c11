package cluster

import (
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// Node is what this node believes of one member of the cluster, which may be
// itself.
type Node struct {
	// Gossip needs these first fields of a great many nodes, so they lie together.
	id      bus.ID
	flags   bus.Flags
	place   int32 // in the table
	address Address
	// pingSent is when the oldest unanswered ping was sent, or 0.
	pingSent     instant
	pongReceived instant
	out, in      *link
	troubles     *troubles // nil for most nodes

	shard       bus.ID
	names       *bus.Names // nil for most nodes
	configEpoch uint64
	offset      int64
	counted     censusEntry

	slots slotset.Set
	// disowned are those of its slots that its heartbeats no longer claim. It
	// has probably handed them over, to a node that has yet to say so.
	disowned slotset.Set

	// primary is nil in a replica whose primary is unknown.
	primary  *Node
	replicas []*Node // ordered by ID
	// unmetPrimary is set while it says that it follows a node that is not in the table.
	unmetPrimary *bus.ID

	addedAt instant
	// heardAt is when a frame last came from it, or 0.
	heardAt instant
}

// troubles are what is noted of a node only once something has gone wrong with it.
type troubles struct {
	reports  []failureReport
	redialAt instant
	// meetAt is when its inbound link last went, or it was last sent MEET for want of one.
	meetAt   instant
	failedAt instant
	// votedAt is when this node last voted for one of its replicas.
	votedAt    instant
	orphanedAt instant
}

// trouble returns the node's troubles, to be read.
func (n *Node) trouble() troubles {
	if n.troubles == nil {
		return troubles{}
	}
	return *n.troubles
}

// troubled returns them to be changed.
func (n *Node) troubled() *troubles {
	if n.troubles == nil {
		n.troubles = new(troubles)
	}
	return n.troubles
}

// ID returns the node's name. During a handshake it is a made-up one.
func (n *Node) ID() bus.ID { return n.id }

// Shard returns the ID that the node shares with its primary or its replicas.
func (n *Node) Shard() bus.ID { return n.shard }

// Address returns where the node listens.
func (n *Node) Address() Address { return n.address }

// Is reports whether the node has any of the flags.
func (n *Node) Is(flags bus.Flags) bool { return n.flags.Has(flags) }

// IsPrimary reports whether the node is known to be a primary.
func (n *Node) IsPrimary() bool { return n.Is(bus.FlagPrimary) }

// IsReplica reports whether the node is known to be a replica.
func (n *Node) IsReplica() bool { return n.Is(bus.FlagReplica) }

// Primary returns the node that a replica follows, or nil.
func (n *Node) Primary() *Node { return n.primary }

// Replicas returns the nodes that follow this one, ordered by ID.
func (n *Node) Replicas() []*Node { return n.replicas }

// Slots returns the slots that the node serves.
func (n *Node) Slots() slotset.Set { return n.slots }

// Offset returns the replication offset that the node last reported.
func (n *Node) Offset() int64 { return n.offset }

// ConfigEpoch returns the epoch of the node's claim to its slots. A replica
// goes by its primary's.
func (n *Node) ConfigEpoch() uint64 { return n.Leader().configEpoch }

// Leader returns the node's primary if it has one, and else the node itself.
func (n *Node) Leader() *Node {
	if n.primary != nil {
		return n.primary
	}
	return n
}

// Connected reports whether the link to the node is up.
func (n *Node) Connected() bool { return n.Is(bus.FlagMyself) || n.out.isUp() }

// Online reports whether clients may be sent to the node. A replica must have
// some of its primary's stream first.
func (n *Node) Online() bool { return !n.Is(bus.FlagFail) && (!n.IsReplica() || n.offset != 0) }

// Names returns the hostname and the other names that the node announces.
func (n *Node) Names() bus.Names {
	if n.names == nil {
		return bus.Names{}
	}
	return *n.names
}

func (n *Node) setNames(names bus.Names) {
	if n.names = nil; names != (bus.Names{}) {
		n.names = new(names)
	}
}

// Port returns the client port by which events name the node.
func (n *Node) Port() int { return n.address.anyClientPort() }

// String names the node for people: by its port, or by the start of its ID if
// it has no address, and by the name for humans that it announces.
func (n *Node) String() string {
	name := strconv.Itoa(n.Port())
	if n.Port() == 0 {
		name = n.id.String()[:8]
	}
	if human := n.Names().Nodename; human != "" && bus.IsPlain(human) {
		return name + " (" + human + ")"
	}
	return name
}

// Votes reports whether the node counts towards a majority: only primaries
// that serve slots do.
func (n *Node) Votes() bool { return n.IsPrimary() && !n.slots.Empty() }

// isPeer reports whether the node is another member, and has told its ID.
func (n *Node) isPeer() bool { return !n.Is(bus.FlagMyself | bus.FlagHandshake) }

// unreachable are the flags of a node that is suspected or has failed.
const unreachable = bus.FlagPFail | bus.FlagFail

// replicasWithout counts the node's replicas that have none of the flags.
func (n *Node) replicasWithout(flags bus.Flags) int {
	count := 0
	for _, r := range n.replicas {
		if !r.Is(flags) {
			count++
		}
	}
	return count
}

// attach makes the node a replica of primary, or of none.
func (n *Node) attach(primary *Node) {
	if old := n.primary; old != nil {
		old.replicas = slices.DeleteFunc(old.replicas, func(r *Node) bool { return r == n })
		if len(old.replicas) == 0 {
			old.flags &^= bus.FlagMigrateTo
		}
	}
	if n.primary = primary; primary != nil {
		at, _ := slices.BinarySearchFunc(primary.replicas, n, compareIDs)
		primary.replicas = slices.Insert(primary.replicas, at, n)
		primary.flags |= bus.FlagMigrateTo
	}
}

func compareIDs(a, b *Node) int { return a.id.Compare(b.id) }
