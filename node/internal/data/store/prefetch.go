package store

import "github.com/shardlab/shardlab/node/slot"

// PrefetchBatch is how many keys Prefetch takes at once.
const PrefetchBatch = 16

// Prefetch brings into the processor's cache what looking up the keys will read.
//
// In a large table a lookup is mostly waiting: for its cell, and then for the
// item. Here no read depends on the one before it, so the waits overlap.
func (k *Keyspace) Prefetch(keys []string) {
	type lookup struct {
		dict     *Dict[Entry]
		position uint32
	}
	var room [PrefetchBatch]lookup
	lookups := room[:0]
	for _, key := range keys {
		if dict := k.dict(slot.Of(key)); dict != nil && dict.count > 0 {
			lookups = append(lookups, lookup{dict, dict.position(key)})
		}
	}
	for _, l := range lookups {
		home := l.dict.home(l.position)
		if k.prefetched += l.dict.positions[home]; l.dict.items[home] == nil {
			k.prefetched++
		}
	}
	var items [PrefetchBatch]*Item[Entry]
	for i, l := range lookups {
		items[i] = l.dict.items[l.dict.first(l.position)]
	}
	for _, item := range items[:len(lookups)] {
		if item != nil {
			k.prefetched += item.Value.Access
		}
	}
}
