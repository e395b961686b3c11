package model

import (
	"slices"

	"github.com/shardlab/shardlab/node"
)

// Beliefs is what each node that is not down thinks of the others.
type Beliefs struct {
	// Of is nil until the nodes have been asked.
	Of map[int]Mind
	// Camps are the nodes that agree on who owns every slot, the largest first.
	Camps [][]int
}

// Mind is what one node thinks.
type Mind struct {
	About map[int]node.Belief
	Map   SlotMap
}

// Camp returns the index of a node's camp, or -1.
func (b Beliefs) Camp(port int) int {
	return slices.IndexFunc(b.Camps, func(camp []int) bool { return slices.Contains(camp, port) })
}

func newBeliefs(c Cluster, views map[int][]node.Belief) Beliefs {
	b := Beliefs{Of: make(map[int]Mind, len(views))}
	for _, n := range c.Nodes {
		view, alive := views[n.Port]
		if !alive {
			continue
		}
		mind := newMind(view)
		b.Of[n.Port] = mind
		camp := slices.IndexFunc(b.Camps, func(camp []int) bool { return mind.Map.Disputes(b.Of[camp[0]].Map) == nil })
		if camp < 0 {
			camp, b.Camps = len(b.Camps), append(b.Camps, nil)
		}
		b.Camps[camp] = append(b.Camps[camp], n.Port)
	}
	slices.SortStableFunc(b.Camps, func(x, y []int) int { return len(y) - len(x) })
	return b
}

func newMind(view []node.Belief) Mind {
	about := make(map[int]node.Belief, len(view))
	claims := make([]claim, len(view))
	for i, b := range view {
		if _, known := about[b.Port]; !known || !b.Handshake {
			about[b.Port] = b
		}
		claims[i] = claim{owner: b.Port, epoch: b.ConfigEpoch, slots: b.Slots}
	}
	return Mind{About: about, Map: newSlotMap(claims).marked(func(owner int) bool { return about[owner].Fail }, nil)}
}
