package store

import (
	"runtime"

	"github.com/shardlab/shardlab/node/slot"
)

// In a large table a lookup is mostly waiting: for its cell, and then for the
// item. Here no read depends on the one before it, so the waits overlap. Go has
// no instruction for that, so these are plain reads that KeepAlive makes it keep.

// PrefetchBatch is how many keys are best prefetched at once.
const PrefetchBatch = 16

type lookup[V any] struct {
	dict     *Dict[V]
	position uint32
}

// Prefetch brings into the processor's cache what looking up the keys will read.
func (k *Keyspace) Prefetch(keys []string) {
	lookups := make([]lookup[Entry], 0, PrefetchBatch)
	for _, key := range keys {
		if dict := k.dict(slot.Of(key)); dict != nil && dict.count > 0 {
			lookups = append(lookups, lookup[Entry]{dict, dict.position(key)})
		}
	}
	prefetchLookups(lookups)
}

// PrefetchIn is Keyspace.Prefetch for the fields or members of a collection.
func PrefetchIn(value Value, keys []string) {
	if t := tableOf(value); t != nil {
		t.prefetch(keys)
	}
}

func (d *Dict[V]) prefetch(keys []string) {
	if d.count == 0 {
		return
	}
	lookups := make([]lookup[V], 0, PrefetchBatch)
	for _, key := range keys {
		lookups = append(lookups, lookup[V]{d, d.position(key)})
	}
	prefetchLookups(lookups)
}

func prefetchLookups[V any](lookups []lookup[V]) {
	for _, l := range lookups {
		home := l.dict.home(l.position)
		runtime.KeepAlive(l.dict.positions[home])
		runtime.KeepAlive(l.dict.items[home])
	}
	items := make([]*Item[V], 0, PrefetchBatch)
	for _, l := range lookups {
		if cell := l.dict.first(l.position); l.dict.positions[cell] == l.position {
			items = append(items, l.dict.items[cell])
		}
	}
	prefetchItems(items)
}

func prefetchItems[V any](items []*Item[V]) {
	for _, item := range items {
		if item != nil {
			runtime.KeepAlive(*(*uint8)(item.tail()))
		}
	}
}
