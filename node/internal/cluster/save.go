package cluster

import (
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// What a node promises, it saves before anyone hears of it: its currentEpoch,
// its vote, and the role, slots and configEpoch of the nodes of its shard.
//
// What it has merely heard of the others may wait a moment, so that a burst of
// news costs one write. To lose that in a crash is no worse than to have
// missed the frames, which the protocol must survive anyway.
const (
	hearsayDelay = 100 * time.Millisecond
	// greetingDelay holds instead while new nodes have yet to answer.
	greetingDelay = time.Second
)

// Durability says how nodes.conf is to be saved.
type Durability uint8

// The degrees of durability, from the least.
const (
	Unchanged Durability = iota
	Written              // it survives a crash of the process
	Synced               // it survives a crash of the machine
)

// saving is the hearsay that is not on disk yet.
type saving struct {
	pending Durability
	since   instant
	// greeting says that the table has new nodes. A node that lost them all
	// would be alone for good, so they are saved as soon as all have answered.
	greeting bool
}

// saveFirst has nodes.conf saved before the rest of the batch is carried out.
func (s *State) saveFirst(d Durability) { s.batch.Save = max(s.batch.Save, d) }

// changed notes that a node's line in nodes.conf has changed.
func (s *State) changed(n *Node, d Durability) {
	s.stale, s.batch.ViewChanged = true, true
	s.recount(n)
	if n.Leader() == s.myself.Leader() {
		s.saveFirst(d)
		return
	}
	if s.saving.pending == Unchanged {
		s.saving.since = s.now
	}
	s.saving.pending = max(s.saving.pending, d)
}

func (s *State) saveHearsay() {
	v := &s.saving
	unanswered := func(n *Node) bool { return n != s.myself && n.heardAt == 0 && !n.Is(unreachable|bus.FlagNoAddress) }
	if v.greeting && s.stale && !slices.ContainsFunc(s.nodes, unanswered) {
		v.greeting = false
		s.saveFirst(min(v.pending, Written))
	}
	delay := hearsayDelay
	if v.greeting {
		delay = greetingDelay
	}
	if v.pending != Unchanged && (s.batch.Save >= v.pending || s.reached(v.since.add(delay))) {
		s.saveFirst(v.pending)
		v.pending = Unchanged
	}
}
