package store

import (
	"iter"
	"math/bits"
	"math/rand/v2"

	"github.com/cespare/xxhash/v2"
)

// Dict is a hash table that, unlike a Go map, can be scanned with a cursor and
// sampled at random. Its order follows from a seed and from what was done to it,
// so a seeded run repeats it. The zero value is empty.
//
// A bucket is chosen by the top bits of the hash, so buckets are in hash order
// at every size. A cursor is therefore just a hash, "go on from here", and it
// stays valid however the table is resized between calls.
type Dict[V any] struct {
	buckets []*Item[V] // a power of two of them
	// salt multiplies each hash. It starts as the node's seed.
	salt  uint64
	count int
}

const minBuckets = 4

// Len returns the number of keys.
func (d *Dict[V]) Len() int { return d.count }

// Find returns the item for a key, or nil.
func (d *Dict[V]) Find(key string) *Item[V] {
	if d.count == 0 {
		return nil
	}
	return *d.link(key)
}

// Insert returns the item for a key, adding one with a zero value if needed.
func (d *Dict[V]) Insert(key string) (item *Item[V], added bool) {
	item, _, added = d.insert(key, 0)
	return item, added
}

// insert is Insert that also returns the memory that newItem leaves beside a new key.
func (d *Dict[V]) insert(key string, room int) (item *Item[V], beside []byte, added bool) {
	if d.buckets == nil {
		// With one salt for all, a table that is filled in the order of another
		// would crowd its first buckets.
		d.salt = d.salt ^ xxhash.Sum64String(key) | 1
		d.buckets = make([]*Item[V], minBuckets)
	}
	link := d.link(key)
	if *link != nil {
		return *link, nil, false
	}
	item, beside = newItem[V](key, room)
	*link = item
	if d.count++; d.count > len(d.buckets) {
		d.resize(2 * len(d.buckets))
	}
	return item, beside, true
}

// Delete removes a key and returns its item, or nil.
func (d *Dict[V]) Delete(key string) *Item[V] {
	if d.count == 0 {
		return nil
	}
	link := d.link(key)
	item := *link
	if item == nil {
		return nil
	}
	*link, item.next = item.next, nil
	if d.count--; len(d.buckets) > minBuckets && d.count < len(d.buckets)/8 {
		d.resize(len(d.buckets) / 2)
	}
	return item
}

// All yields every item. No key may be added or deleted meanwhile.
func (d *Dict[V]) All() iter.Seq[*Item[V]] {
	return func(yield func(*Item[V]) bool) {
		for _, item := range d.buckets {
			for ; item != nil; item = item.next {
				if !yield(item) {
					return
				}
			}
		}
	}
}

// Scan visits whole buckets, from the cursor on, until it has seen count items.
// It returns the next cursor. A scan from 0 until 0 comes back visits, at least
// once, every key that was present throughout. visit may not add or delete keys.
func (d *Dict[V]) Scan(cursor uint32, count int, visit func(*Item[V])) (next uint32) {
	if d.count == 0 {
		return 0
	}
	shift := d.shift()
	for i := int(cursor >> shift); i < len(d.buckets); i++ {
		if count <= 0 {
			return uint32(i) << shift
		}
		for item := d.buckets[i]; item != nil; item = item.next {
			visit(item)
			count--
		}
	}
	return 0
}

// Random returns an item, or nil if there is none.
func (d *Dict[V]) Random(random *rand.Rand) *Item[V] {
	if d.count == 0 {
		return nil
	}
	// Drawing a depth too, and trying again on a miss, gives an item in a chain
	// the same chance as one that is alone. Longer chains than this are rare.
	const fairDepth = 4
	for {
		head := d.buckets[random.IntN(len(d.buckets))]
		length := 0
		for item := head; item != nil; item = item.next {
			length++
		}
		depth := random.IntN(max(length, fairDepth))
		if depth >= length {
			continue
		}
		for range depth {
			head = head.next
		}
		return head
	}
}

// link returns the pointer that holds the key's item, or the nil that ends its chain.
func (d *Dict[V]) link(key string) **Item[V] {
	link := d.bucket(key)
	for *link != nil && (*link).Key() != key {
		link = &(*link).next
	}
	return link
}

func (d *Dict[V]) bucket(key string) **Item[V] {
	return &d.buckets[d.position(key)>>d.shift()]
}

// position is where a key lies in the table's order, as a cursor counts.
func (d *Dict[V]) position(key string) uint32 { return uint32(xxhash.Sum64String(key) * d.salt >> 32) }

func (d *Dict[V]) shift() int { return 32 - bits.TrailingZeros(uint(len(d.buckets))) }

func (d *Dict[V]) resize(size int) {
	old := d.buckets
	d.buckets = make([]*Item[V], size)
	for _, item := range old {
		for item != nil {
			next, bucket := item.next, d.bucket(item.Key())
			item.next, *bucket = *bucket, item
			item = next
		}
	}
}
