package survey

import (
	"fmt"
	"maps"
	"slices"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/ranges"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

// Problems returns what is amiss and will not mend itself. A reshard accounts
// for the slots in moving.
func (sv *Survey) Problems(moving []slot.Range) []status.Problem {
	return slices.Concat(sv.strayOpenSlots(moving), sv.strayKeys(), sv.staleIDs())
}

func (sv *Survey) strayOpenSlots(moving []slot.Range) (problems []status.Problem) {
	for _, n := range sv.Running() {
		primary := sv.byID[n.PrimaryID]
		open := ranges.Of(slices.DeleteFunc(n.OpenSlots(), func(slot int) bool {
			// A replica that only mirrors its primary has no problem of its own.
			return ranges.Contain(moving, slot) || ranges.Contain(sv.LooseEnds.Closed[n.Port], slot) || primary != nil && primary.HasOpen(slot)
		}))
		if len(open) > 0 {
			problems = append(problems, status.Problem{
				Kind: status.StrayOpenSlots, Nodes: []int{n.Port}, Slots: open,
				Text: fmt.Sprintf("%d has %s open, which no reshard accounts for: run reshard --finish", n.Port, words.Slots(open)),
			})
		}
	}
	return problems
}

func (sv *Survey) strayKeys() (problems []status.Problem) {
	for _, n := range sv.Running() {
		if n.StrayKeys > 0 {
			problems = append(problems, status.Problem{
				Kind: status.StrayKeys, Nodes: []int{n.Port}, Slots: n.StraySlots,
				Text: fmt.Sprintf("%d holds %s in %s, which it does not serve, so no client can reach them there",
					n.Port, input.Plural(n.StrayKeys, "key"), words.Slots(n.StraySlots)),
			})
		}
	}
	return problems
}

func (sv *Survey) staleIDs() (problems []status.Problem) {
	for _, id := range slices.Sorted(maps.Keys(sv.findOutsiders().ghosts)) {
		if !slices.Contains(sv.LooseEnds.Removed, id) {
			problems = append(problems, status.Problem{
				Kind: status.StaleID, Nodes: Ports(sv.Listing(id)),
				Text: fmt.Sprintf("the nodes list an ID that no node has any more: run call cluster forget %s", id),
			})
		}
	}
	return problems
}
