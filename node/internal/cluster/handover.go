package cluster

import (
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/base/slotset"
)

// An atomic migration copies slots outside the protocol. It ends with the source
// offering them, and the target taking them under a new epoch. If that epoch proves
// too low, the usual rules give the slots back, and the source still has their keys.

// Offer says which of its slots this primary has told other nodes that they may take.
func (s *State) Offer(slots slotset.Set) {
	s.offered = slots
	if me := s.myself; !me.disowned.Minus(slots).Empty() {
		me.disowned = me.disowned.Intersect(slots)
		s.announceSoon()
	}
}

// disownOffered keeps a new epoch of this node from winning back what it has offered.
func (s *State) disownOffered() { s.myself.disowned = s.offered.Intersect(s.myself.slots) }

// claimed returns the slots in this node's heartbeats.
func (s *State) claimed() slotset.Set {
	if me := s.myself; !me.disowned.Empty() {
		return me.slots.Minus(me.disowned)
	}
	return s.myself.Leader().slots
}

// TakeSlots makes this primary the owner of slots that their owner has offered it.
func (s *State) TakeSlots(slots slotset.Set) {
	s.bumpEpoch(event.Imported, "it has imported "+slots.Describe())
	s.noteMove(move{from: s.SoleOwner(slots), to: s.myself, rule: event.Imported, slots: slots})
	s.assign(slots, s.myself)
	s.saveFirst(Synced)
	s.announceNow()
}

// SoleOwner returns the primary that serves all of some slots, or nil.
func (s *State) SoleOwner(slots slotset.Set) *Node {
	if held := s.slots.holdings(slots); len(held) == 1 {
		return held[0].owner
	}
	return nil
}
