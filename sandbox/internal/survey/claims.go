package survey

import (
	"slices"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/ranges"
)

// Successor returns a node whose claim to some of n's slots beats n's own, or
// nil. n has then lost those slots, and has yet to hear of it.
func (sv *Survey) Successor(n *Node) *Node {
	for _, rival := range sv.Nodes {
		if rival.ConfigEpoch > n.ConfigEpoch && overlap(rival.Slots, n.Slots) {
			return rival
		}
	}
	return nil
}

// overlap takes sorted ranges.
func overlap(a, b []slot.Range) bool {
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0][1] < b[0][0]:
			a = a[1:]
		case b[0][1] < a[0][0]:
			b = b[1:]
		default:
			return true
		}
	}
	return false
}

// SlotsLeftTo returns a node's slots, less those that a newer claim has taken.
func (sv *Survey) SlotsLeftTo(n *Node) []slot.Range {
	taken := sv.claimed(func(epoch uint64) bool { return epoch > n.ConfigEpoch })
	if !slices.ContainsFunc(n.Slots, func(r slot.Range) bool { return slices.Contains(taken[r[0]:r[1]+1], true) }) {
		return append([]slot.Range{}, n.Slots...) // That is usual, and spares a list of every slot.
	}
	return ranges.Of(slices.DeleteFunc(ranges.Numbers(n.Slots), func(slot int) bool { return taken[slot] }))
}

// unclaimed returns the slots that no node, up or down, says that it serves or imports.
func (sv *Survey) unclaimed() []slot.Range {
	taken := sv.claimed(func(uint64) bool { return true })
	for _, n := range sv.Running() {
		for slot := range n.Importing {
			taken[slot] = taken[slot] || n.Role == node.Primary
		}
	}
	var free []int
	for slot, is := range taken {
		if !is {
			free = append(free, slot)
		}
	}
	return ranges.Of(free)
}

func (sv *Survey) claimed(counts func(epoch uint64) bool) (taken [slot.Count]bool) {
	take := func(epoch uint64, slots []slot.Range) {
		if !counts(epoch) {
			return
		}
		for _, r := range slots {
			for n := r[0]; n <= r[1]; n++ {
				taken[n] = true
			}
		}
	}
	for _, n := range sv.Nodes {
		take(n.ConfigEpoch, n.Slots)
	}
	if !slices.Contains(taken[:], false) {
		return taken // To look for guests would take every view.
	}
	for _, g := range sv.Guests() {
		take(g.ConfigEpoch, g.Slots)
	}
	return taken
}
