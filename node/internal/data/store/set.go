package store

import (
	"iter"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// Set is a set of strings. A small one keeps them in the order in which they
// were added, or in numeric order if it has only ever held integers. The zero
// value is empty, and a nil one reads as empty.
type Set struct {
	form  setForm
	ints  []int64
	small packed
	large *table[struct{}]
}

// setForm says which of a Set's fields is in use. A set only moves down the list.
type setForm uint8

const (
	intSet setForm = iota
	smallSet
	largeSet
)

// NewSet returns an empty set.
func NewSet() *Set { return &Set{} }

// Type implements Value.
func (*Set) Type() Type { return TypeSet }

// Encoding implements Value.
func (s *Set) Encoding() string { return [...]string{"intset", "listpack", "hashtable"}[s.form] }

// Len implements Value.
func (s *Set) Len() int {
	switch {
	case s == nil:
		return 0
	case s.form == largeSet:
		return s.large.Len()
	}
	return len(s.ints) + s.small.count
}

// Size implements Value.
func (s *Set) Size() int {
	if s.form == largeSet {
		return s.large.size()
	}
	return collectionOverhead + 8*cap(s.ints) + len(s.small.data)
}

// Clone implements Value.
func (s *Set) Clone() Value {
	return &Set{form: s.form, ints: slices.Clone(s.ints), small: s.small, large: s.large.clone()}
}

// Has reports whether a string is a member.
func (s *Set) Has(member string) (found bool) {
	switch {
	case s == nil:
	case s.form == intSet:
		_, found = s.findInt(member)
	case s.form == smallSet:
		_, found = s.small.find(member, 1)
	default:
		found = s.large.Find(member) != nil
	}
	return found
}

// Expect readies the set for n members that are about to be added, starting with first.
func (s *Set) Expect(n int, first string, limits *config.Config) {
	if s.form == intSet && len(s.ints) == 0 {
		if _, isInt := number.ParseInt(first); !isInt || n > limits.SetMaxIntsetEntries {
			s.form = smallSet
		}
	}
	if s.form == intSet && n > limits.SetMaxIntsetEntries || s.form == smallSet && n > limits.SetMaxListpackEntries {
		s.enlarge(limits.HashSeed)
	}
}

// Add adds a member, and reports whether it is new.
func (s *Set) Add(member string, limits *config.Config) (added bool) {
	if s.form == intSet {
		if n, isInt := number.ParseInt(member); isInt {
			return s.addInt(n, limits)
		}
		s.leaveInts(limits)
	}
	if s.form == smallSet {
		at, found := s.small.find(member, 1)
		if found {
			return false
		}
		if s.Len() < limits.SetMaxListpackEntries && int64(len(member)) <= limits.SetMaxListpackValue {
			s.small.splice(at, 0, member)
			return true
		}
		s.enlarge(limits.HashSeed)
	}
	_, _, added = s.large.add(member, 0)
	return added
}

// Remove removes a member, and reports whether it was there.
func (s *Set) Remove(member string) (found bool) {
	var at int
	switch s.form {
	case intSet:
		if at, found = s.findInt(member); found {
			s.ints = slices.Delete(s.ints, at, at+1)
		}
	case smallSet:
		if at, found = s.small.find(member, 1); found {
			s.small.splice(at, 1)
		}
	default:
		found = s.large.remove(member) != nil
	}
	return found
}

// All yields every member. The set may not change meanwhile.
func (s *Set) All() iter.Seq[string] {
	return func(yield func(string) bool) {
		if s.Len() == 0 {
			return
		}
		if s.form == largeSet {
			s.large.All()(func(item *Item[struct{}]) bool { return yield(item.Key()) })
			return
		}
		for _, n := range s.ints {
			if !yield(strconv.FormatInt(n, 10)) {
				return
			}
		}
		for at := 0; at < len(s.small.data); {
			var member string
			if member, at = s.small.next(at); !yield(member) {
				return
			}
		}
	}
}

// Scan is Dict.Scan. A small set is visited whole.
func (s *Set) Scan(cursor uint32, count int, visit func(string)) (next uint32) {
	if s.form != largeSet {
		return scanWhole(s.All(), visit)
	}
	return s.large.Scan(cursor, count, func(item *Item[struct{}]) { visit(item.Key()) })
}

// Random returns a member of a set that is not empty.
func (s *Set) Random(random *rand.Rand) string {
	switch s.form {
	case intSet:
		return strconv.FormatInt(s.ints[random.IntN(len(s.ints))], 10)
	case smallSet:
		member, _ := s.small.next(s.small.skip(0, random.IntN(s.Len())))
		return member
	}
	return s.large.Random(random).Key()
}

func (s *Set) findInt(member string) (at int, found bool) {
	if n, isInt := number.ParseInt(member); isInt {
		return slices.BinarySearch(s.ints, n)
	}
	return 0, false
}

func (s *Set) addInt(n int64, limits *config.Config) (added bool) {
	at, found := slices.BinarySearch(s.ints, n)
	if found {
		return false
	}
	if s.ints = slices.Insert(s.ints, at, n); len(s.ints) > limits.SetMaxIntsetEntries {
		s.enlarge(limits.HashSeed)
	}
	return true
}

func (s *Set) leaveInts(limits *config.Config) {
	members := slices.Collect(s.All())
	if slices.ContainsFunc(members, func(member string) bool { return int64(len(member)) > limits.SetMaxListpackValue }) {
		s.enlarge(limits.HashSeed)
		return
	}
	*s = Set{form: smallSet}
	s.small.splice(0, 0, members...)
}

func (s *Set) enlarge(seed uint64) {
	large := newTable[struct{}](seed)
	for member := range s.All() {
		large.add(member, 0)
	}
	*s = Set{form: largeSet, large: large}
}
