package store

import (
	"slices"

	"github.com/shardlab/shardlab/node/slot"
)

// Snapshot walks the databases as they were at one moment, a few keys at a time,
// while commands go on between the steps.
type Snapshot struct{ left []*keyspaceWalk }

// Snapshot starts one, between commands. wanted says of which slots, and must not
// change its mind. Each key goes once to visit, which must not keep the entry, or
// if its value is Huge to setAside, which must read it to its end or stop it. A change
// has its key visited at once, so the keys of one database need not come together.
func (d *Databases) Snapshot(wanted func(slot int) bool, visit func(database int, key string, entry *Entry), setAside func(*Frozen)) *Snapshot {
	s := &Snapshot{}
	for number, keys := range d.All() {
		w := &keyspaceWalk{keyspace: keys, database: number, wanted: wanted, visit: visit, setAside: setAside}
		w.keys.visit = w.take
		keys.snapshots, s.left = append(keys.snapshots, w), append(s.left, w)
	}
	return s
}

// Step visits about that many keys, of which a large one counts as several, and
// reports whether the snapshot is complete.
func (s *Snapshot) Step(count int) (done bool) {
	for len(s.left) > 0 && count > 0 {
		w := s.left[0]
		if count -= w.walkSome(count); w.slot == slot.Count {
			w.stop()
			s.left = s.left[1:]
		}
	}
	return len(s.left) == 0
}

// Stop abandons the snapshot.
func (s *Snapshot) Stop() {
	for _, w := range s.left {
		w.stop()
	}
	s.left = nil
}

// keyspaceWalk is one database's part in a Snapshot.
type keyspaceWalk struct {
	keyspace *Keyspace
	database int
	wanted   func(slot int) bool
	visit    func(database int, key string, entry *Entry)
	setAside func(*Frozen)

	// slot is the one that keys is in.
	slot int
	keys walk[Entry]
	// bytes is the size of what has been visited since the last look.
	bytes int
}

func (w *keyspaceWalk) stop() {
	w.keyspace.snapshots = slices.DeleteFunc(w.keyspace.snapshots, func(other *keyspaceWalk) bool { return other == w })
}

func (w *keyspaceWalk) walkSome(count int) (seen int) {
	const keysBetweenLooks, bytesPerKey = 16, 256
	done := true
	if w.bytes = 0; w.keyspace.SlotLen(w.slot) > 0 && w.wanted(w.slot) {
		seen, done = w.keys.step(w.keyspace.dict(w.slot), min(count, keysBetweenLooks))
	}
	if done {
		w.slot, w.keys.from = w.slot+1, 0
	}
	return max(seen, w.bytes/bytesPerKey)
}

func (w *keyspaceWalk) take(item *Item[Entry]) {
	entry := &item.Value
	size := entry.Size()
	if w.bytes += size; size >= Huge {
		w.setAside(freeze(w.database, item.Key(), entry))
	} else {
		w.visit(w.database, item.Key(), entry)
	}
}

// tell lets the snapshots hear of a change to a key in a slot.
func (k *Keyspace) tell(at int, item *Item[Entry], what change) {
	for _, w := range k.snapshots {
		if (at > w.slot || at == w.slot && !w.keys.passed(k.dict(at), item)) && w.wanted(at) {
			w.keys.note(item, what)
		}
	}
}
