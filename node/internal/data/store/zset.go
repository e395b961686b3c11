package store

import (
	"iter"
	"math/rand/v2"

	"github.com/shardlab/shardlab/node/internal/system/config"
)

// ZSet is a set of strings in the order of their scores, and of their bytes
// where scores are equal. A member's rank is its place in that order, from 0.
// The zero value is empty, and a nil one reads as empty.
type ZSet struct {
	small smallZSet
	large *largeZSet
}

// Scored is one element of a ZSet.
type Scored struct {
	Member string
	Score  float64
}

// Before reports whether s has a lower rank than other.
func (s Scored) Before(other Scored) bool {
	return s.Score < other.Score || s.Score == other.Score && s.Member < other.Member
}

// zsetForm is what the small and the large form both do.
type zsetForm interface {
	len() int
	size() int
	score(member string) (float64, bool)
	insert(element Scored)
	remove(member string) bool
	removeRanks(start, end int)
	search(reached func(Scored) bool) int
	walk(start, end int, from End, yield func(Scored) bool)
	random(random *rand.Rand) Scored
}

// NewZSet returns an empty sorted set.
func NewZSet() *ZSet { return &ZSet{} }

func (z *ZSet) form() zsetForm {
	switch {
	case z == nil:
		return &smallZSet{}
	case z.large != nil:
		return z.large
	}
	return &z.small
}

// Type implements Value.
func (*ZSet) Type() Type { return TypeZSet }

// Encoding implements Value.
func (z *ZSet) Encoding() string {
	if z.large != nil {
		return "skiplist"
	}
	return "listpack"
}

// Len implements Value.
func (z *ZSet) Len() int { return z.form().len() }

// Size implements Value.
func (z *ZSet) Size() int { return z.form().size() }

// Clone implements Value.
func (z *ZSet) Clone() Value {
	copied := *z
	if z.large != nil {
		copied.enlarge(z.large.scores.salt)
	}
	return &copied
}

// Score returns a member's score.
func (z *ZSet) Score(member string) (score float64, found bool) { return z.form().score(member) }

// Expect readies the set for n members that are about to be added.
func (z *ZSet) Expect(n int, limits *config.Config) {
	if z.large == nil && n > limits.ZSetMaxListpackEntries {
		z.enlarge(limits.HashSeed)
	}
}

// Set gives a member a score, which is not NaN, and reports whether the member is new.
func (z *ZSet) Set(member string, score float64, limits *config.Config) (added bool) {
	added = !z.Remove(member)
	if added && z.large == nil && (z.Len() >= limits.ZSetMaxListpackEntries || int64(len(member)) > limits.ZSetMaxListpackValue) {
		z.enlarge(limits.HashSeed)
	}
	z.form().insert(Scored{member, score})
	return added
}

// Remove removes a member, and reports whether it was there.
func (z *ZSet) Remove(member string) bool { return z.form().remove(member) }

// RemoveRanks removes the members from rank start up to, but without, rank end.
func (z *ZSet) RemoveRanks(start, end int) { z.form().removeRanks(start, end) }

// Search returns the lowest rank whose element has reached some point in the
// order, or Len if none has.
func (z *ZSet) Search(reached func(Scored) bool) int { return z.form().search(reached) }

// Rank returns the number of elements that come before the given one.
func (z *ZSet) Rank(element Scored) int {
	return z.Search(func(other Scored) bool { return !other.Before(element) })
}

// Range yields the elements from rank start up to, but without, rank end, which
// must be in range. From the Tail it yields the same elements backwards. The set
// may not change meanwhile.
func (z *ZSet) Range(start, end int, from End) iter.Seq[Scored] {
	return func(yield func(Scored) bool) {
		if start < end {
			z.form().walk(start, end, from, yield)
		}
	}
}

// All yields every element, from the lowest rank.
func (z *ZSet) All() iter.Seq[Scored] { return z.Range(0, z.Len(), Head) }

// Scan is Dict.Scan. A small set is visited whole.
func (z *ZSet) Scan(cursor uint32, count int, visit func(Scored)) (next uint32) {
	if z.large == nil {
		return scanWhole(z.All(), visit)
	}
	return z.large.scores.Scan(cursor, count, func(item *Item[float64]) { visit(Scored{item.Key(), item.Value}) })
}

// Random returns an element of a set that is not empty.
func (z *ZSet) Random(random *rand.Rand) Scored { return z.form().random(random) }

func (z *ZSet) enlarge(seed uint64) {
	large := newLargeZSet(seed)
	for element := range z.All() {
		large.insert(element)
	}
	*z = ZSet{large: large}
}
