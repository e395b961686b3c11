package model

import (
	"cmp"
	"slices"

	"github.com/shardlab/shardlab/node/slot"
)

// SlotMap covers every slot with runs, in order.
type SlotMap []Run

// Run is neighbouring slots that are alike.
type Run struct {
	Range slot.Range
	// Owner is 0 for slots that nobody claims.
	Owner int
	// Unserved reports whether the owner is down, paused or flagged FAIL.
	Unserved bool
	// Open reports whether the slots are migrating or importing.
	Open bool
}

type claim struct {
	owner int
	epoch uint64
	slots []slot.Range
}

func newSlotMap(claims []claim) SlotMap {
	slices.SortStableFunc(claims, func(a, b claim) int { return cmp.Compare(a.epoch, b.epoch) })
	m := SlotMap{{Range: slot.Range{0, slot.Count - 1}}}
	for _, c := range claims {
		for _, r := range c.slots {
			m = m.with(Run{Range: r, Owner: c.owner})
		}
	}
	return m
}

// MapOf returns a map with some runs, in which the other slots have no owner.
func MapOf(runs []Run) SlotMap {
	m := newSlotMap(nil)
	for _, run := range runs {
		m = m.with(run)
	}
	return m
}

func (m SlotMap) find(n int) int {
	i, _ := slices.BinarySearchFunc(m, n, func(r Run, n int) int { return cmp.Compare(r.Range[1], n) })
	return i
}

// with lays a run over the map, in place.
func (m SlotMap) with(run Run) SlotMap {
	i, j := m.find(run.Range[0]), m.find(run.Range[1])
	before, after := m[i], m[j]
	before.Range[1], after.Range[0] = run.Range[0]-1, run.Range[1]+1
	runs := slices.DeleteFunc([]Run{before, run, after}, func(r Run) bool { return r.Range.Len() == 0 })
	return slices.Replace(m, i, j+1, runs...)
}

func (m SlotMap) marked(unserved func(owner int) bool, open []int) SlotMap {
	for i, run := range m {
		m[i].Unserved = run.Owner != 0 && unserved(run.Owner)
	}
	for _, n := range open {
		run := m.At(n)
		run.Range, run.Open = slot.Range{n, n}, true
		m = m.with(run)
	}
	return m
}

// At returns the run that holds a slot.
func (m SlotMap) At(n int) Run { return m[m.find(n)] }

// Within returns the runs that touch a range.
func (m SlotMap) Within(r slot.Range) SlotMap { return m[m.find(r[0]) : m.find(r[1])+1] }

// Dispute is slots that two maps give to different owners.
type Dispute struct {
	Range        slot.Range
	Ours, Theirs int
}

// Disputes returns where two maps disagree about the owner.
func (m SlotMap) Disputes(other SlotMap) (disputes []Dispute) {
	for _, ours := range m {
		for _, theirs := range other.Within(ours.Range) {
			if ours.Owner != theirs.Owner {
				overlap := slot.Range{max(ours.Range[0], theirs.Range[0]), min(ours.Range[1], theirs.Range[1])}
				disputes = append(disputes, Dispute{overlap, ours.Owner, theirs.Owner})
			}
		}
	}
	return disputes
}

func (m SlotMap) owners() (ports []int) {
	for _, run := range m {
		if run.Owner != 0 {
			ports = append(ports, run.Owner)
		}
	}
	slices.Sort(ports)
	return slices.Compact(ports)
}

// Merge returns the union of ranges, in order and with no two touching.
func Merge(ranges []slot.Range) (merged []slot.Range) {
	for _, r := range slices.SortedFunc(slices.Values(ranges), func(a, b slot.Range) int { return a[0] - b[0] }) {
		if last := len(merged) - 1; last >= 0 && r[0] <= merged[last][1]+1 {
			merged[last][1] = max(merged[last][1], r[1])
		} else {
			merged = append(merged, r)
		}
	}
	return merged
}
