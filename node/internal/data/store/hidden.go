package store

import (
	"math/rand/v2"

	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/slot"
)

// The keys of a slot that is being imported still belong to its source, which
// alone may list, expire or evict them. They are hidden: they can be found by name
// or by slot, and are saved, but Scan, Random and the order of expiry leave them out.

// Import names the atomic slot migration for which some slots are hidden.
type Import struct {
	Name   string
	Ranges []slot.Range
}

// timetable has keys and hashes in the order in which they expire.
type timetable struct {
	expiries expiryHeap
	// fieldExpiries has the first expiry of each hash that has one.
	fieldExpiries deadlines[*Item[Entry]]
}

// Hide makes these the hidden slots of every database.
func (d *Databases) Hide(slots slotset.Set) {
	d.hidden = slots
	for _, db := range d.opened {
		db.keys.hide(slots)
	}
}

// Visible returns the number of keys that are not hidden, in all databases.
func (d *Databases) Visible() int { return d.sum((*Keyspace).Visible) }

// Hidden returns the hidden slots.
func (d *Databases) Hidden() slotset.Set { return d.hidden }

func (k *Keyspace) hide(slots slotset.Set) {
	k.Settle()
	k.reschedule(slots.Minus(k.hidden), &k.timetable, &k.shelved)
	k.reschedule(k.hidden.Minus(slots), &k.shelved, &k.timetable)
	k.hidden = slots
}

func (k *Keyspace) reschedule(slots slotset.Set, from, to *timetable) {
	if from.expiries.Len() == 0 && from.fieldExpiries.Len() == 0 {
		return
	}
	for _, within := range slots {
		for at := range k.FilledSlots(within) {
			for item := range k.dict(at).All() {
				keyAt, fieldAt := item.Value.ExpireAt(), from.fieldExpiries.get(item)
				from.expiries.set(item, 0)
				to.expiries.set(item, keyAt)
				from.fieldExpiries.set(item, 0)
				to.fieldExpiries.set(item, fieldAt)
			}
		}
	}
}

// Hides reports whether a key lies in a hidden slot.
func (k *Keyspace) Hides(key string) bool {
	return !k.hidden.Empty() && k.hidden.Contains(slot.Of(key))
}

// Visible returns the number of keys that are not hidden.
func (k *Keyspace) Visible() int {
	visible := k.count
	for _, within := range k.hidden {
		for _, keys := range k.FilledSlots(within) {
			visible -= keys
		}
	}
	return visible
}

func (k *Keyspace) timetableOf(item *Item[Entry]) *timetable {
	if !k.hidden.Empty() && k.Hides(item.Key()) {
		return &k.shelved
	}
	return &k.timetable
}

func (k *Keyspace) randomVisible(random *rand.Rand) (string, *Entry) {
	skip := random.IntN(max(k.Visible(), 1))
	for _, within := range slotset.Every().Minus(k.hidden) {
		for at, keys := range k.FilledSlots(within) {
			if skip -= keys; skip < 0 {
				item := k.dict(at).Random(random)
				return item.Key(), &item.Value
			}
		}
	}
	return "", nil
}
