package cluster

import (
	"slices"

	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
	"github.com/shardlab/shardlab/node/slot"
)

// Run is a range of slots with one owner.
type Run struct {
	slot.Range
	Owner *Node
}

// slotMap lists the assigned slots in order, as runs that are as long as can be.
type slotMap []Run

// search returns the index of the first run that does not end before a slot.
func (m slotMap) search(n int) int {
	low, high := 0, len(m)
	for low < high {
		if mid := (low + high) / 2; m[mid].Range[1] < n {
			low = mid + 1
		} else {
			high = mid
		}
	}
	return low
}

func (m slotMap) owner(n int) *Node {
	if i := m.search(n); i < len(m) && m[i].Range[0] <= n {
		return m[i].Owner
	}
	return nil
}

// holding is the part of a set of slots that one node owns. Its owner is nil
// for the part that is unassigned.
type holding struct {
	owner *Node
	slots slotset.Set
}

// holdings divides a set of slots among their owners.
func (m slotMap) holdings(slots slotset.Set) []holding {
	var all []holding
	add := func(owner *Node, first, last int) {
		at := slices.IndexFunc(all, func(h holding) bool { return h.owner == owner })
		if at < 0 {
			at, all = len(all), append(all, holding{owner: owner})
		}
		all[at].slots = slotset.Append(all[at].slots, slot.Range{first, last})
	}
	for _, r := range slots {
		next := r[0]
		for i := m.search(next); i < len(m) && m[i].Range[0] <= r[1]; i++ {
			if next < m[i].Range[0] {
				add(nil, next, m[i].Range[0]-1)
			}
			last := min(r[1], m[i].Range[1])
			add(m[i].Owner, max(next, m[i].Range[0]), last)
			next = last + 1
		}
		if next <= r[1] {
			add(nil, next, r[1])
		}
	}
	return all
}

// with returns the map in which the slots are the owner's, or nobody's.
func (m slotMap) with(slots slotset.Set, owner *Node) slotMap {
	for _, r := range slots {
		// The runs that touch the range are rebuilt too, so that they can merge.
		from, to := m.search(r[0]-1), m.search(r[1]+1)
		if to < len(m) && m[to].Range[0] <= r[1]+1 {
			to++
		}
		runs := make(slotMap, 0, 3)
		if from < to && m[from].Range[0] < r[0] {
			runs = runs.extended(m[from].Owner, m[from].Range[0], r[0]-1)
		}
		runs = runs.extended(owner, r[0], r[1])
		if from < to && m[to-1].Range[1] > r[1] {
			runs = runs.extended(m[to-1].Owner, r[1]+1, m[to-1].Range[1])
		}
		m = slices.Replace(m, from, to, runs...)
	}
	return m
}

func (m slotMap) extended(owner *Node, first, last int) slotMap {
	switch end := len(m) - 1; {
	case owner == nil:
	case end >= 0 && m[end].Owner == owner && m[end].Range[1]+1 == first:
		m[end].Range[1] = last
	default:
		m = append(m, Run{slot.Range{first, last}, owner})
	}
	return m
}

// assign gives slots to a node, or to none. Every change of owner comes here.
func (s *State) assign(slots slotset.Set, to *Node) {
	if slots.Empty() {
		return
	}
	for _, h := range s.slots.holdings(slots) {
		if from := h.owner; from != nil {
			from.slots, from.disowned = from.slots.Minus(h.slots), from.disowned.Minus(h.slots)
			s.changed(from, Written)
			if from != to {
				s.batch.Reassigned = s.batch.Reassigned.Union(h.slots)
			}
		}
	}
	s.slots = s.slots.with(slots, to)
	if to == nil {
		return
	}
	// In a cluster that uses replicas, a primary deserves one from its first slot on.
	if to.slots.Empty() && s.Census().followers > 0 {
		to.flags |= bus.FlagMigrateTo
	}
	to.slots = to.slots.Union(slots)
	s.changed(to, Written)
}
