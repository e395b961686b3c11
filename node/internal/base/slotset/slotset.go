// Package slotset holds sets of hash slots as ranges. A primary usually serves
// one range, so a set costs a few bytes where a bitmap costs 2 KB, and
// comparing two is as quick.
package slotset

import (
	"cmp"
	"iter"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/slot"
)

// Set is a list of ranges in order, no two of which overlap or touch. Its
// methods never change it, so sets may share memory.
type Set []slot.Range

// Of returns the set of the given slots.
func Of(slots ...int) Set {
	ranges := make([]slot.Range, len(slots))
	for i, n := range slots {
		ranges[i] = slot.Range{n, n}
	}
	return FromRanges(ranges...)
}

// FromRanges returns the set that the ranges cover. They may overlap and come
// in any order.
func FromRanges(ranges ...slot.Range) Set {
	sorted := slices.Clone(ranges)
	slices.SortFunc(sorted, func(a, b slot.Range) int { return cmp.Compare(a[0], b[0]) })
	var set Set
	for _, r := range sorted {
		set = Append(set, r)
	}
	return set
}

// Append adds a range to a set that is being built, in place. The range must
// not start before the set's last one does.
func Append(set Set, r slot.Range) Set {
	if last := len(set) - 1; last >= 0 && r[0] <= set[last][1]+1 {
		set[last][1] = max(set[last][1], r[1])
		return set
	}
	return append(set, r)
}

// Empty reports whether the set holds no slot.
func (s Set) Empty() bool { return len(s) == 0 }

// Count returns how many slots the set holds.
func (s Set) Count() int {
	count := 0
	for _, r := range s {
		count += r.Len()
	}
	return count
}

// Contains reports whether the set holds a slot.
func (s Set) Contains(n int) bool {
	i := sort.Search(len(s), func(i int) bool { return s[i][1] >= n })
	return i < len(s) && s[i][0] <= n
}

// Equal reports whether two sets hold the same slots.
func (s Set) Equal(other Set) bool { return slices.Equal(s, other) }

// All yields the slots in order.
func (s Set) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, r := range s {
			for n := r[0]; n <= r[1]; n++ {
				if !yield(n) {
					return
				}
			}
		}
	}
}

// Union returns the slots that are in either set, in memory of its own.
func (s Set) Union(other Set) Set {
	var union Set
	for len(s) > 0 || len(other) > 0 {
		if len(s) == 0 || len(other) > 0 && other[0][0] < s[0][0] {
			s, other = other, s
		}
		union, s = Append(union, s[0]), s[1:]
	}
	return union
}

// Minus returns the slots that are not in the other set, in memory of its own.
func (s Set) Minus(other Set) Set {
	var rest Set
	for _, r := range s {
		for len(other) > 0 && other[0][1] < r[0] {
			other = other[1:]
		}
		for _, hole := range other {
			if hole[0] > r[1] {
				break
			}
			if hole[0] > r[0] {
				rest = append(rest, slot.Range{r[0], hole[0] - 1})
			}
			r[0] = hole[1] + 1
		}
		if r[0] <= r[1] {
			rest = append(rest, r)
		}
	}
	return rest
}

// Intersect returns the slots that are in both sets, in memory of its own.
func (s Set) Intersect(other Set) Set { return s.Minus(s.Minus(other)) }

// String returns a form such as "0-99,866".
func (s Set) String() string {
	parts := make([]string, len(s))
	for i, r := range s {
		parts[i] = r.String()
	}
	return strings.Join(parts, ",")
}

// Describe names the slots in a sentence, or counts them if they are scattered.
func (s Set) Describe() string {
	const mostRanges = 4
	switch count := s.Count(); {
	case count == 1:
		return "slot " + s.String()
	case len(s) > mostRanges || count == 0:
		return strconv.Itoa(count) + " slots"
	default:
		return "slots " + s.String()
	}
}

// Every returns the set of all slots.
func Every() Set { return Set{{0, slot.Count - 1}} }
