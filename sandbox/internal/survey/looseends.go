package survey

import (
	"fmt"
	"maps"
	"slices"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/ranges"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

// LooseEnds are the parts of finished verbs that some node was not there for.
type LooseEnds struct {
	// Closed has, by port, the slots that a reshard closed while that node may not have been listening.
	Closed map[int][]slot.Range `json:"closed,omitempty"`
	// Removed are the IDs of deleted nodes that some node may still list.
	Removed []string `json:"removed,omitempty"`
}

// Tidy returns a loose end that a running node still has, or nil.
func (sv *Survey) Tidy() error {
	for _, port := range slices.Sorted(maps.Keys(sv.LooseEnds.Closed)) {
		if open := sv.LeftOpen(sv.At(port)); len(open) > 0 {
			return fmt.Errorf("%d has yet to close %s", port, words.Slots(ranges.Of(open)))
		}
	}
	for _, id := range sv.LooseEnds.Removed {
		if listers := sv.Listing(id); len(listers) > 0 {
			return fmt.Errorf("%d has yet to forget %.8s, which was removed", listers[0].Port, id)
		}
	}
	return nil
}

// LeftOpen returns the slots that a running node has open though their reshard has ended.
func (sv *Survey) LeftOpen(n *Node) []int {
	if !n.Running() {
		return nil
	}
	return slices.DeleteFunc(n.OpenSlots(), func(slot int) bool {
		// If another primary has it open, somebody has begun a new move.
		return !ranges.Contain(sv.LooseEnds.Closed[n.Port], slot) || slices.ContainsFunc(sv.Nodes, func(other *Node) bool {
			return other.Role == node.Primary && other.HasOpen(slot) && !ranges.Contain(sv.LooseEnds.Closed[other.Port], slot)
		})
	})
}

// Listing returns the running nodes that have another with an ID in their tables.
func (sv *Survey) Listing(id string) []*Node {
	return slices.DeleteFunc(sv.Running(), func(n *Node) bool { return n.ID == id || !n.Knows(id) })
}
