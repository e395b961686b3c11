package cluster

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/logline"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
	"github.com/shardlab/shardlab/node/slot"
)

// openSlots gives, for each slot that is being moved, the node at the other end.
type openSlots map[int]*Node

func (o openSlots) sorted() []int { return slices.Sorted(maps.Keys(o)) }

func (o openSlots) closeWith(n *Node) {
	maps.DeleteFunc(o, func(_ int, other *Node) bool { return other == n })
}

func (o openSlots) countWith(n *Node) (count int) {
	for _, other := range o {
		if other == n {
			count++
		}
	}
	return count
}

func (s *State) closeOpenSlots() {
	clear(s.migrating)
	clear(s.importing)
}

// redirectOpenSlots handles slots that have a new owner. A move goes on if that
// is only a failover at its source, and is off if the slot went elsewhere.
func (s *State) redirectOpenSlots(slots slotset.Set, owner *Node) {
	if owner.shard != s.myself.shard {
		maps.DeleteFunc(s.migrating, func(n int, _ *Node) bool { return slots.Contains(n) })
	}
	for n, source := range s.importing {
		switch {
		case !slots.Contains(n):
			continue
		case source.shard == owner.shard:
			s.importing[n] = owner
			if source != owner {
				s.logf(config.LogVerbose, logline.SourceFailedOver, n, s.InLog(owner), owner.shard)
			}
		default:
			delete(s.importing, n)
		}
		s.changed(s.myself, Synced)
	}
}

// reviewOpenSlots handles the open slots that a primary does not claim.
func (s *State) reviewOpenSlots(primary *Node, claim bus.Claim) {
	for n, target := range s.migrating {
		replaced := target != primary && target.shard == primary.shard &&
			(target.configEpoch < claim.ConfigEpoch || target.IsReplica())
		if replaced && !claim.Slots.Contains(n) {
			s.migrating[n] = primary
			s.logf(config.LogVerbose, logline.TargetFailedOver, n, s.InLog(primary), primary.shard)
			s.changed(s.myself, Synced)
		}
	}
	if !s.myself.IsPrimary() {
		return
	}
	// The source has let go of the slot, so the move is over, although this
	// node missed its SETSLOT NODE. Nobody else will serve the slot.
	for _, n := range s.importing.sorted() {
		if s.importing[n] == primary && !claim.Slots.Contains(n) {
			s.noteMove(move{from: s.slots.owner(n), to: s.myself, rule: event.Imported, slots: slotset.Of(n)})
			s.assign(slotset.Of(n), s.myself)
			s.finishImport(n)
			s.saveFirst(Synced)
		}
	}
}

// MigratingTo returns the node that a slot is being moved to, or nil.
func (s *State) MigratingTo(slot int) *Node { return s.migrating[slot] }

// ImportingFrom returns the node that a slot is being moved from, or nil.
func (s *State) ImportingFrom(slot int) *Node { return s.importing[slot] }

// OpenSlots returns the ID of the node at the other end of each open slot.
func (s *State) OpenSlots() (migrating, importing map[int]string) {
	ids := func(o openSlots) map[int]string {
		if len(o) == 0 {
			return nil
		}
		m := make(map[int]string, len(o))
		for n, other := range o {
			m[n] = other.id.String()
		}
		return m
	}
	return ids(s.migrating), ids(s.importing)
}

// EncodeOpenSlots returns the RDB field cluster-slot-states, by which a full
// sync tells a replica of the moves that are under way.
func (s *State) EncodeOpenSlots() string {
	var text strings.Builder
	for _, n := range s.importing.sorted() {
		fmt.Fprintf(&text, "%d<%v,", n, s.importing[n].id)
	}
	for _, n := range s.migrating.sorted() {
		fmt.Fprintf(&text, "%d>%v,", n, s.migrating[n].id)
	}
	return text.String()
}

// DecodeOpenSlots opens the slots that EncodeOpenSlots described on the primary.
func (s *State) DecodeOpenSlots(text string) error {
	for entry := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' }) {
		open, arrow := s.importing, "<"
		if strings.Contains(entry, ">") {
			open, arrow = s.migrating, ">"
		}
		number, id, _ := strings.Cut(entry, arrow)
		if err := s.openSlot(open, number, id); err != nil {
			return err
		}
		s.changed(s.myself, Written)
	}
	return nil
}

func (s *State) openSlot(open openSlots, number, id string) error {
	n, err := parseSlot(number)
	if err != nil {
		return err
	}
	other, err := s.nodeNamed(id)
	if err == nil {
		open[n] = other
	}
	return err
}

func parseSlot(text string) (int, error) {
	n, err := strconv.ParseUint(text, 10, 16)
	if err != nil || n >= slot.Count {
		return 0, fmt.Errorf("%q is not a slot", text)
	}
	return int(n), nil
}
