package inventory

import (
	"cmp"
	"slices"

	"github.com/shardlab/shardlab/node/slot"
)

// Top is where a cluster's data is heaviest.
type Top struct {
	// Keys are the largest. Slots and Tags are those with the most keys.
	Keys  []Key   `json:"keys"`
	Slots []Group `json:"slots"`
	Tags  []Group `json:"tags"`
}

// Group is the keys of one slot, or those with one hash tag.
type Group struct {
	Tag  string `json:"tag,omitempty"`
	Slot int    `json:"slot"`
	Node int    `json:"node"`
	Keys int    `json:"keys"`
	Size int64  `json:"size"`
}

// TopOf returns at most count of each.
func TopOf(keys []Key, count int) Top {
	largest := append([]Key{}, keys...)
	slices.SortStableFunc(largest, func(a, b Key) int { return cmp.Compare(b.Size, a.Size) })
	return Top{
		Keys:  largest[:min(count, len(largest))],
		Slots: fullest(keys, count, func(string) (string, bool) { return "", true }),
		Tags:  fullest(keys, count, slot.Tag),
	}
}

// fullest groups keys by their slot and their tag, and leaves out those that have none.
func fullest(keys []Key, count int, tagOf func(key string) (tag string, ok bool)) []Group {
	groups, index := []Group{}, map[Group]int{}
	for _, k := range keys {
		tag, ok := tagOf(k.Key)
		if !ok {
			continue
		}
		i, known := index[Group{Tag: tag, Slot: k.Slot}]
		if !known {
			i, groups = len(groups), append(groups, Group{Tag: tag, Slot: k.Slot, Node: k.Node})
			index[Group{Tag: tag, Slot: k.Slot}] = i
		}
		groups[i].Keys++
		groups[i].Size += k.Size
	}
	slices.SortStableFunc(groups, func(a, b Group) int { return cmp.Or(b.Keys-a.Keys, cmp.Compare(b.Size, a.Size)) })
	return groups[:min(count, len(groups))]
}
