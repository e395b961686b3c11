package cluster

import (
	"fmt"
	"maps"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/slot"
)

// AddSlots is CLUSTER ADDSLOTS and ADDSLOTSRANGE. It takes all the slots or none.
func (s *State) AddSlots(ranges ...slot.Range) error {
	slots, err := s.checkAssignment(ranges, false, "Slot %d is already busy")
	if err != nil {
		return err
	}
	if !s.myself.IsPrimary() {
		return Error("Please use ADDSLOTS only with masters.")
	}
	s.noteMove(move{to: s.myself, rule: event.ByCommand, slots: slots})
	s.assignByCommand(slots, s.myself)
	return nil
}

// DeleteSlots is CLUSTER DELSLOTS and DELSLOTSRANGE. Only this node forgets who
// serves the slots, and their owner's next heartbeat reminds it.
func (s *State) DeleteSlots(ranges ...slot.Range) error {
	slots, err := s.checkAssignment(ranges, true, "Slot %d is already unassigned")
	if err == nil {
		s.assignByCommand(slots, nil)
	}
	return err
}

// FlushSlots is CLUSTER FLUSHSLOTS.
func (s *State) FlushSlots(holdsKeys bool) error {
	if holdsKeys {
		return Error("DB must be empty to perform CLUSTER FLUSHSLOTS.")
	}
	s.assignByCommand(s.myself.slots, nil)
	return nil
}

func (s *State) checkAssignment(ranges []slot.Range, wantOwned bool, complaint string) (slotset.Set, error) {
	var named [slot.Count]bool
	for _, r := range ranges {
		for n := r[0]; n <= r[1]; n++ {
			if owned := s.slots.owner(n) != nil; owned != wantOwned {
				return nil, Error(fmt.Sprintf(complaint, n))
			}
			if named[n] {
				return nil, Error(fmt.Sprintf("Slot %d specified multiple times", n))
			}
			named[n] = true
		}
	}
	return slotset.FromRanges(ranges...), nil
}

func (s *State) assignByCommand(slots slotset.Set, to *Node) {
	maps.DeleteFunc(s.importing, func(n int, _ *Node) bool { return slots.Contains(n) })
	s.assign(slots, to)
	s.saveFirst(Written)
	s.announceSoon()
}

// ReconcileKeys squares the slot map with the keys that a primary has loaded
// from its disk. It takes the slots that nobody serves. The keys of those that
// another node does are dropped if they may be stale. Otherwise somebody put
// them there, and their slots are opened so that a tool can send them home.
func (s *State) ReconcileKeys(slotsWithKeys slotset.Set, mayBeStale bool) {
	if !s.myself.IsPrimary() {
		return
	}
	for _, h := range s.slots.holdings(slotsWithKeys.Minus(slotset.Of(s.importing.sorted()...))) {
		switch {
		case h.owner == s.myself:
		case h.owner == nil:
			s.noteMove(move{to: s.myself, rule: event.Unassigned, slots: h.slots})
			s.assign(h.slots, s.myself)
			s.saveFirst(Synced)
		case mayBeStale:
			s.batch.DropKeys = s.batch.DropKeys.Union(h.slots)
		default:
			for n := range h.slots.All() {
				s.importing[n] = h.owner
			}
			s.saveFirst(Written)
		}
	}
}
