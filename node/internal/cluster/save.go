package cluster

import (
	"slices"
	"time"
)

// What a node promises, it saves before anyone hears of it: its currentEpoch,
// its vote, and the role, slots and configEpoch of itself and its primary.
//
// What it has merely heard of the others may wait a moment, so that a burst of
// news costs one write. To lose that in a crash is no worse than to have
// missed the frames, which the protocol must survive anyway.
const hearsayDelay = 100 * time.Millisecond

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
	dueAt   instant
	// greeting says that the table has new nodes. A node that lost them all
	// would be alone for good, so they are saved as soon as all have answered.
	greeting bool
}

// saveFirst has nodes.conf saved before the rest of the batch is carried out.
func (s *State) saveFirst(d Durability) { s.batch.Save = max(s.batch.Save, d) }

// changed notes that a node's line in nodes.conf has changed.
func (s *State) changed(n *Node, d Durability) {
	s.stale, s.batch.ViewChanged = true, true
	if n == s.myself || n == s.myself.primary {
		s.saveFirst(d)
		return
	}
	if s.saving.pending == Unchanged {
		s.saving.dueAt = s.now.add(hearsayDelay)
	}
	s.saving.pending = max(s.saving.pending, d)
}

func (s *State) saveHearsay() {
	if s.saving.pending == Unchanged {
		return
	}
	unanswered := func(n *Node) bool { return n != s.myself && n.heardAt == 0 }
	greeted := s.saving.greeting && !slices.ContainsFunc(s.nodes, unanswered)
	switch {
	case s.reached(s.saving.dueAt) || s.batch.Save == Synced:
		s.saveFirst(s.saving.pending)
		s.saving = saving{}
	case greeted:
		s.saveFirst(Written)
		s.saving.greeting = false
	}
}
