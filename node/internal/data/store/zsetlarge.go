package store

import (
	"math/rand/v2"
	"sort"

	"github.com/tidwall/btree"
)

// largeZSet finds a member in a table and a rank in a counted B-tree. The two
// share each member's bytes.
type largeZSet struct {
	scores table[float64]
	order  *btree.BTreeG[Scored]
}

func newLargeZSet(seed uint64) *largeZSet {
	// Finding a rank adds up a node's children one by one, so nodes are narrow.
	const degree = 16
	return &largeZSet{
		scores: *newTable[float64](seed),
		order:  btree.NewBTreeGOptions(Scored.Before, btree.Options{Degree: degree, NoLocks: true}),
	}
}

func (z *largeZSet) len() int { return z.order.Len() }

func (z *largeZSet) size() int {
	const treeItemOverhead = 32
	return z.scores.size() + z.len()*treeItemOverhead
}

func (z *largeZSet) score(member string) (float64, bool) {
	if item := z.scores.Find(member); item != nil {
		return item.Value, true
	}
	return 0, false
}

func (z *largeZSet) insert(element Scored) {
	item, _, _ := z.scores.add(element.Member, 0)
	item.Value = element.Score
	z.order.Set(Scored{item.Key(), item.Value})
}

func (z *largeZSet) remove(member string) bool {
	item := z.scores.remove(member)
	if item != nil {
		z.order.Delete(Scored{member, item.Value})
	}
	return item != nil
}

func (z *largeZSet) removeRanks(start, end int) {
	for range end - start {
		element, _ := z.order.DeleteAt(start)
		z.scores.remove(element.Member)
	}
}

// search bisects the ranks, because the tree can go from a rank to an element
// but not back. That makes it O(log² N).
func (z *largeZSet) search(reached func(Scored) bool) int {
	return sort.Search(z.len(), func(rank int) bool { return reached(z.at(rank)) })
}

func (z *largeZSet) walk(start, end int, from End, yield func(Scored) bool) {
	left := end - start
	step := func(element Scored) bool {
		left--
		return yield(element) && left > 0
	}
	if from == Head {
		z.order.Ascend(z.at(start), step)
	} else {
		z.order.Descend(z.at(end-1), step)
	}
}

func (z *largeZSet) random(random *rand.Rand) Scored {
	item := z.scores.Random(random)
	return Scored{item.Key(), item.Value}
}

func (z *largeZSet) at(rank int) Scored {
	element, _ := z.order.GetAt(rank)
	return element
}
