package store

import (
	"slices"

	"github.com/shardlab/shardlab/node/slot"
)

// Snapshot walks the keyspace as it was at one moment, a few slots at a time,
// while commands go on between the steps. It does what fork does for a real
// server: a slot that is about to change is visited first.
type Snapshot struct {
	keyspace *Keyspace
	visit    func(string, *Entry)
	next     int
	visited  [slot.Count / 64]uint64
}

// Snapshot starts a snapshot, between commands. visit is called once for every
// key, from Step or from a later change, and must not keep the entry.
func (k *Keyspace) Snapshot(visit func(key string, entry *Entry)) *Snapshot {
	s := &Snapshot{keyspace: k, visit: visit}
	k.snapshots = append(k.snapshots, s)
	return s
}

// Step visits slots until it has seen about that many keys, and reports whether
// the snapshot is complete.
func (s *Snapshot) Step(keys int) (done bool) {
	for ; s.next < slot.Count; s.next++ {
		if keys <= 0 {
			return false
		}
		keys -= s.take(s.next)
	}
	s.Stop()
	return true
}

// Stop abandons the snapshot.
func (s *Snapshot) Stop() {
	s.next = slot.Count
	s.keyspace.snapshots = slices.DeleteFunc(s.keyspace.snapshots, func(other *Snapshot) bool { return other == s })
}

func (s *Snapshot) take(at int) (keys int) {
	word, bit := &s.visited[at/64], uint64(1)<<(at%64)
	if *word&bit != 0 {
		return 0
	}
	*word |= bit
	if keys = s.keyspace.SlotLen(at); keys > 0 {
		for key, entry := range s.keyspace.Slot(at) {
			s.visit(key, entry)
		}
	}
	return keys
}

func (k *Keyspace) preserve(at int) {
	for _, s := range k.snapshots {
		s.take(at)
	}
}
