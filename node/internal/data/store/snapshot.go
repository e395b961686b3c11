package store

import (
	"slices"

	"github.com/shardlab/shardlab/node/slot"
)

// Snapshot walks the keyspace as it was at one moment, a few keys at a time,
// while commands go on between the steps.
type Snapshot struct {
	keyspace *Keyspace
	wanted   func(slot int) bool
	visit    func(string, *Entry)
	// slot is the one that keys is in.
	slot int
	keys walk[Entry]

	setAside func(string, *Entry)
	freezing []freezing
	// bytes is the size of what has been visited since the last look.
	bytes int
}

// Snapshot starts a snapshot, between commands. visit is called once for every
// key, from Step or from a later change, and must not keep the entry.
func (k *Keyspace) Snapshot(visit func(key string, entry *Entry)) *Snapshot {
	return k.SnapshotOf(func(int) bool { return true }, visit)
}

// SnapshotOf is Snapshot for some slots. wanted must not change its mind.
func (k *Keyspace) SnapshotOf(wanted func(slot int) bool, visit func(key string, entry *Entry)) *Snapshot {
	s := &Snapshot{keyspace: k, wanted: wanted, visit: visit}
	s.keys.visit = s.take
	k.snapshots = append(k.snapshots, s)
	return s
}

// Pace keeps every step short, whatever the values. A large one then counts as many keys,
// and Step hands each Huge one to f in place of visit. f may keep the entry, which is a
// copy that never changes, and so can be encoded while commands go on.
func (s *Snapshot) Pace(f func(key string, frozen *Entry)) { s.setAside = f }

// Step visits about that many keys or elements, and reports whether the snapshot is complete.
func (s *Snapshot) Step(count int) (done bool) {
	for count > 0 && !s.complete() {
		if len(s.freezing) > 0 {
			count -= s.freezeSome(count)
		} else {
			count -= s.walkSome(count)
		}
	}
	if done = s.complete(); done {
		s.Stop()
	}
	return done
}

// Stop abandons the snapshot.
func (s *Snapshot) Stop() {
	for _, f := range s.freezing {
		f.stop()
	}
	s.slot, s.keys.settled, s.freezing = slot.Count, nil, nil
	s.keyspace.snapshots = slices.DeleteFunc(s.keyspace.snapshots, func(other *Snapshot) bool { return other == s })
}

func (s *Snapshot) complete() bool { return s.slot == slot.Count && len(s.freezing) == 0 }

func (s *Snapshot) walkSome(count int) (seen int) {
	const keysBetweenLooks, bytesPerKey = 16, 256
	done := true
	if s.bytes = 0; s.keyspace.SlotLen(s.slot) > 0 && s.wanted(s.slot) {
		seen, done = s.keys.step(s.keyspace.dict(s.slot), min(count, keysBetweenLooks))
	}
	if done {
		s.slot, s.keys.from = s.slot+1, 0
	}
	return max(seen, s.bytes/bytesPerKey)
}

func (s *Snapshot) freezeSome(count int) (seen int) {
	f := s.freezing[0]
	seen, done := f.step(count)
	if done {
		s.freezing = slices.Delete(s.freezing, 0, 1)
		s.setAside(f.key, f.frozen)
	}
	return seen
}

func (s *Snapshot) take(item *Item[Entry]) {
	entry := &item.Value
	if s.setAside != nil {
		size := entry.Size()
		if size >= Huge {
			s.freezing = append(s.freezing, freeze(item.Key(), entry))
			return
		}
		s.bytes += size
	}
	s.visit(item.Key(), entry)
}

// tell lets the snapshots hear of a change to a key in a slot.
func (k *Keyspace) tell(at int, item *Item[Entry], what change) {
	for _, s := range k.snapshots {
		if (at > s.slot || at == s.slot && !s.keys.passed(k.dict(at), item)) && s.wanted(at) {
			s.keys.note(item, what)
		}
	}
}
