package store

import (
	"iter"
	"math/rand/v2"

	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/slot"
)

// Keyspace holds a node's keys, in one table for each slot. It stores expiry
// times but never acts on them. The zero value is empty.
type Keyspace struct {
	// Slots come in pages, made on first use, so that an empty node is small.
	pages     [slot.Count / pageSlots]*page
	seed      uint64
	count     int
	size      int
	open      []*Item[Entry]
	snapshots []*keyspaceWalk
	timetable
	// shelved is the timetable of the hidden slots.
	shelved timetable
	hidden  slotset.Set
}

const (
	pageSlots = 128
	// largestGuess is the most keys that a slot is given room for before it has them.
	largestGuess = 1024
)

type page struct {
	slots [pageSlots]Dict[Entry]
	count int
}

func newPage(seed uint64) *page {
	p := &page{}
	for i := range p.slots {
		p.slots[i].salt = seed
	}
	return p
}

// NewKeyspace returns an empty keyspace, whose order follows from a seed.
func NewKeyspace(seed uint64) *Keyspace { return &Keyspace{seed: seed} }

// Len returns the number of keys.
func (k *Keyspace) Len() int { return k.count }

// Size estimates the bytes in use. It ends the changes that Modify and Insert began.
func (k *Keyspace) Size() int {
	k.Settle()
	return k.size
}

// Find returns a key's entry for reading, or nil.
func (k *Keyspace) Find(key string) *Entry {
	if item := k.find(slot.Of(key), key); item != nil {
		return &item.Value
	}
	return nil
}

// Modify returns a key's entry, or nil. It may be changed until Settle is called.
func (k *Keyspace) Modify(key string) *Entry {
	if item := k.modify(key); item != nil {
		return &item.Value
	}
	return nil
}

// Insert is Modify that adds a missing key, holding an empty string. room is the
// length of the string that it is going to hold, or 0.
func (k *Keyspace) Insert(key string, room int) (entry *Entry, added bool) {
	item, added := k.InsertItem(key, room)
	return &item.Value, added
}

// InsertItem is Insert for a caller that needs the keyspace's own copy of the key.
func (k *Keyspace) InsertItem(key string, room int) (item *Item[Entry], added bool) {
	at := slot.Of(key)
	p := k.pages[at/pageSlots]
	if p == nil {
		p = newPage(k.seed)
		k.pages[at/pageSlots] = p
	}
	dict := &p.slots[at%pageSlots]
	unused := dict.homes == 0
	item, beside, added := dict.insert(key, room)
	if unused && at > 0 {
		// Snapshots and reshards bring slots in order, and a slot is much like the one before.
		dict.reserve(min(k.SlotLen(at-1), largestGuess))
	}
	if added {
		item.Value.furnish(beside)
		k.tell(at, item, justAdded)
		p.count++
		k.count++
		k.size += len(key) + item.Value.Size()
	} else {
		k.tell(at, item, toBeModified)
	}
	k.begin(item)
	return item, added
}

// Delete removes a key and reports whether it was there.
func (k *Keyspace) Delete(key string) bool {
	at := slot.Of(key)
	item := k.find(at, key)
	if item == nil {
		return false
	}
	k.tell(at, item, toBeDeleted)
	p := k.pages[at/pageSlots]
	p.slots[at%pageSlots].Delete(key)
	k.begin(item)
	item.Value.state &^= open // so that Settle does not count it back in
	times := k.timetableOf(item)
	times.expiries.set(item, 0)
	times.fieldExpiries.set(item, 0)
	p.count--
	k.count--
	k.size -= len(key)
	return true
}

// Settle ends the changes that Modify and Insert began, and counts their sizes.
func (k *Keyspace) Settle() {
	for i, item := range k.open {
		if entry := &item.Value; entry.state&open != 0 {
			entry.state &^= open
			k.size += entry.Size()
			k.noteFieldExpiry(item)
		}
		k.open[i] = nil
	}
	k.open = k.open[:0]
}

// SlotLen returns the number of keys in a slot.
func (k *Keyspace) SlotLen(at int) int {
	if dict := k.dict(at); dict != nil {
		return dict.Len()
	}
	return 0
}

// Slot yields the keys of a slot. No key may be added or deleted meanwhile.
func (k *Keyspace) Slot(at int) iter.Seq2[string, *Entry] { return k.slots(at, at+1) }

// All yields every key. No key may be added or deleted meanwhile.
func (k *Keyspace) All() iter.Seq2[string, *Entry] { return k.slots(0, slot.Count) }

// Scan is Dict.Scan over every slot from the cursor's up to last. The cursor's
// low bits are the slot, and it stays below 2⁵³ for clients that hold it in a double.
func (k *Keyspace) Scan(cursor uint64, last, count int, visit func(string, *Entry)) (next uint64) {
	at, position := int(cursor%slot.Count), uint32(cursor/slot.Count)
	for ; at <= last; at, position = at+1, 0 {
		if k.SlotLen(at) == 0 || k.hidden.Contains(at) {
			continue
		}
		if count <= 0 {
			return uint64(at)
		}
		position = k.dict(at).Scan(position, count, func(item *Item[Entry]) {
			visit(item.Key(), &item.Value)
			count--
		})
		if position != 0 {
			return uint64(position)*slot.Count + uint64(at)
		}
	}
	return 0
}

// Random returns a key, with a nil entry if there is none.
func (k *Keyspace) Random(random *rand.Rand) (string, *Entry) {
	if k.count == 0 {
		return "", nil
	}
	if !k.hidden.Empty() {
		return k.randomVisible(random)
	}
	skip := random.IntN(k.count)
	for _, p := range &k.pages {
		if p == nil {
			continue
		}
		if skip >= p.count {
			skip -= p.count
			continue
		}
		for i := range p.slots {
			if skip -= p.slots[i].Len(); skip < 0 {
				item := p.slots[i].Random(random)
				return item.Key(), &item.Value
			}
		}
	}
	panic("store: the pages hold fewer keys than the keyspace counts")
}

func (k *Keyspace) slots(from, to int) iter.Seq2[string, *Entry] {
	return func(yield func(string, *Entry) bool) {
		for at := from; at < to; at++ {
			if k.SlotLen(at) == 0 {
				continue
			}
			for item := range k.dict(at).All() {
				if !yield(item.Key(), &item.Value) {
					return
				}
			}
		}
	}
}

func (k *Keyspace) dict(at int) *Dict[Entry] {
	if p := k.pages[at/pageSlots]; p != nil {
		return &p.slots[at%pageSlots]
	}
	return nil
}

func (k *Keyspace) find(at int, key string) *Item[Entry] {
	if dict := k.dict(at); dict != nil {
		return dict.Find(key)
	}
	return nil
}

func (k *Keyspace) modify(key string) *Item[Entry] {
	at := slot.Of(key)
	item := k.find(at, key)
	if item != nil {
		k.tell(at, item, toBeModified)
		k.begin(item)
	}
	return item
}

func (k *Keyspace) begin(item *Item[Entry]) {
	if entry := &item.Value; entry.state&open == 0 {
		entry.state |= open
		k.size -= entry.Size()
		k.open = append(k.open, item)
	}
}
