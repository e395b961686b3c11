package store

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/slot"
)

// Databases are a node's numbered keyspaces. One is made when it is first
// opened, so those that nobody uses cost nothing. The zero value is empty.
type Databases struct {
	seed   uint64
	opened []database // by number
	hidden slotset.Set
}

type database struct {
	number int
	keys   *Keyspace
}

// NewDatabases returns empty databases, whose order of keys follows from a seed.
func NewDatabases(seed uint64) *Databases { return &Databases{seed: seed} }

// Open returns the keys of a database.
func (d *Databases) Open(number int) *Keyspace {
	i, found := d.search(number)
	if !found {
		d.opened = slices.Insert(d.opened, i, database{number, NewKeyspace(d.seed)})
		d.opened[i].keys.hidden = d.hidden
	}
	return d.opened[i].keys
}

// Find returns a key's entry for reading, or nil.
func (d *Databases) Find(number int, key string) *Entry {
	if i, found := d.search(number); found {
		return d.opened[i].keys.Find(key)
	}
	return nil
}

// All yields the databases that hold keys, by number. No other may be opened meanwhile.
func (d *Databases) All() iter.Seq2[int, *Keyspace] {
	return func(yield func(int, *Keyspace) bool) {
		for _, db := range d.opened {
			if db.keys.Len() > 0 && !yield(db.number, db.keys) {
				return
			}
		}
	}
}

// Len returns the number of keys in all databases.
func (d *Databases) Len() int { return d.sum((*Keyspace).Len) }

// Size is [Keyspace.Size] for all databases.
func (d *Databases) Size() int { return d.sum((*Keyspace).Size) }

// SlotLen returns the number of keys that all databases have in a slot.
func (d *Databases) SlotLen(at int) int {
	return d.sum(func(keys *Keyspace) int { return keys.SlotLen(at) })
}

// FilledSlots is [Keyspace.FilledSlots] for all databases together.
func (d *Databases) FilledSlots(within slot.Range) iter.Seq2[int, int] {
	return func(yield func(at, keys int) bool) {
		filled := map[int]int{}
		for _, keyspace := range d.All() {
			for at, keys := range keyspace.FilledSlots(within) {
				filled[at] += keys
			}
		}
		for _, at := range slices.Sorted(maps.Keys(filled)) {
			if !yield(at, filled[at]) {
				return
			}
		}
	}
}

// Without returns the same keyspaces, but for one.
func (d *Databases) Without(number int) *Databases {
	return &Databases{d.seed, slices.DeleteFunc(slices.Clone(d.opened), func(db database) bool { return db.number == number }), d.hidden}
}

// Swapped returns the same keyspaces, two of them under each other's number.
func (d *Databases) Swapped(a, b int) *Databases {
	swapped := &Databases{d.seed, slices.Clone(d.opened), d.hidden}
	first, second := swapped.Open(a), swapped.Open(b)
	i, _ := swapped.search(a)
	j, _ := swapped.search(b)
	swapped.opened[i].keys, swapped.opened[j].keys = second, first
	return swapped
}

func (d *Databases) search(number int) (i int, found bool) {
	return slices.BinarySearchFunc(d.opened, number, func(db database, number int) int { return cmp.Compare(db.number, number) })
}

func (d *Databases) sum(of func(*Keyspace) int) (total int) {
	for _, db := range d.opened {
		total += of(db.keys)
	}
	return total
}
