package cluster

import (
	"fmt"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/flavor"
)

// SlotAction is what CLUSTER SETSLOT does to a slot.
type SlotAction uint8

// A slot is moved by Importing on the target and Migrating on the source, then
// MIGRATE for its keys, then Assign on the target and on the source.
const (
	Importing SlotAction = iota
	Migrating
	Assign // SETSLOT NODE
	Stable
)

// SlotChange is one CLUSTER SETSLOT.
type SlotChange struct {
	Slot   int
	Action SlotAction
	// Node is the ID that the command gives. Stable takes none.
	Node string
	// HoldsKeys says whether this node has keys in the slot.
	HoldsKeys bool
}

// CheckSlotChange returns why SetSlot would refuse a change, or nil. A primary
// has its replicas make the change first, so that it survives a failover.
func (s *State) CheckSlotChange(c SlotChange) error {
	mine, other := s.slots.owner(c.Slot) == s.myself, s.Lookup(c.Node)
	switch {
	case c.Action == Stable:
		return nil
	case c.Action == Migrating && !mine && s.myself.IsPrimary():
		return Error(fmt.Sprintf("I'm not the owner of hash slot %d", c.Slot))
	case c.Action == Importing && mine:
		return Error(fmt.Sprintf("I'm already the owner of hash slot %d", c.Slot))
	case other == nil && c.Action == Assign:
		return Error("Unknown node " + c.Node)
	case other == nil:
		return Error("I don't know about node " + c.Node)
	case other == s.myself && c.Action != Assign && s.has(flavor.StrictClusterArguments):
		return Error("Target node is myself")
	case !other.IsPrimary():
		return Error("Target node is not a master")
	case c.Action == Assign && mine && other != s.myself && c.HoldsKeys:
		return Error(fmt.Sprintf("Can't assign hashslot %d to a different node while I still hold keys for this hash slot.", c.Slot))
	}
	return nil
}

// SetSlot is CLUSTER SETSLOT, from a client or from this replica's primary.
func (s *State) SetSlot(c SlotChange) error {
	if err := s.CheckSlotChange(c); err != nil {
		return err
	}
	switch other := s.Lookup(c.Node); c.Action {
	case Importing:
		s.importing[c.Slot] = other
	case Migrating:
		s.migrating[c.Slot] = other
	case Stable:
		delete(s.importing, c.Slot)
		delete(s.migrating, c.Slot)
	case Assign:
		if !c.HoldsKeys {
			delete(s.migrating, c.Slot)
		}
		s.handOver(c.Slot, other)
	}
	s.changed(s.myself, Written)
	return nil
}

func (s *State) handOver(slot int, to *Node) {
	leader, from := s.myself.Leader(), s.slots.owner(slot)
	if from != to {
		s.noteMove(move{from: from, to: to, rule: event.ByCommand, slots: slotset.Of(slot)})
	}
	s.assign(slotset.Of(slot), to)
	if from == leader && leader.slots.Empty() && s.settings.AllowReplicaMigration {
		s.followSuccessor(to)
	} else if from == s.myself {
		s.logIfEmptied(to)
	}
	if to == leader && s.importing[slot] != nil {
		s.finishImport(slot)
	}
}

// finishImport closes a slot that this shard now serves. Its primary needs the
// highest configEpoch for the others to believe that, and takes it without a
// vote: one election for each slot would make resharding too slow.
func (s *State) finishImport(slot int) {
	delete(s.importing, slot)
	if s.myself.IsPrimary() {
		s.bumpEpoch(event.Imported, fmt.Sprintf("it has imported slot %d", slot))
		s.announceNow()
	}
}
