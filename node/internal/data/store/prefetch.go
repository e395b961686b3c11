package store

import "github.com/shardlab/shardlab/node/slot"

// PrefetchBatch is how many keys Prefetch takes at once.
const PrefetchBatch = 16

// Prefetch brings into the processor's cache what looking up the keys will read.
//
// In a large table a lookup is mostly waiting: for its bucket, and then for each
// item. Here no read depends on the one before it, so the waits overlap.
func (k *Keyspace) Prefetch(keys []string) {
	var bucketArray [PrefetchBatch]**Item[Entry]
	buckets := bucketArray[:0]
	for _, key := range keys {
		if dict := k.dict(slot.Of(key)); dict != nil && dict.count > 0 {
			buckets = append(buckets, dict.bucket(key))
		}
	}
	var items [PrefetchBatch]*Item[Entry]
	for i, bucket := range buckets {
		items[i] = *bucket
	}
	const usualDepth = 2
	for range usualDepth {
		for i, item := range &items {
			if item != nil {
				if key := item.Key(); key != "" {
					k.prefetched += key[len(key)-1]
				}
				items[i] = item.next
			}
		}
	}
}
