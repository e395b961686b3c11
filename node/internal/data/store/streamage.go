package store

import (
	"cmp"
	"iter"
	"slices"

	"github.com/tidwall/btree"
)

// compareAges puts what has been released first, and then what has been idle longest.
func compareAges(a, b *Delivery) int {
	switch {
	case a.Consumer == nil && b.Consumer != nil:
		return -1
	case a.Consumer != nil && b.Consumer == nil:
		return 1
	}
	return cmp.Or(cmp.Compare(a.At, b.At), cmp.Compare(a.turn, b.turn))
}

// ByAge yields the deliveries in the order in which they are claimed. None may change
// meanwhile. Most groups are never asked, so the index for it is made on first use.
func (g *Group) ByAge() iter.Seq[*Delivery] {
	if g.byAge == nil {
		g.byAge = btree.NewBTreeGOptions(func(a, b *Delivery) bool { return compareAges(a, b) < 0 }, btree.Options{NoLocks: true})
		for delivery := range g.Pending.All() {
			g.byAge.Set(delivery)
		}
	}
	return g.byAge.Scan
}

// Released returns the deliveries that have no consumer, in the order in which they lost it.
func (g *Group) Released() (released []*Delivery) {
	for delivery := range g.Pending.All() {
		if delivery.Consumer == nil {
			released = append(released, delivery)
		}
	}
	slices.SortFunc(released, compareAges)
	return released
}

func (g *Group) rank(delivery *Delivery) {
	g.turns++
	if delivery.turn = g.turns; g.byAge != nil {
		g.byAge.Set(delivery)
	}
}

func (g *Group) unrank(delivery *Delivery) {
	if g.byAge != nil {
		g.byAge.Delete(delivery)
	}
}
