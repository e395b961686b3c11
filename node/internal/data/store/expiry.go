package store

import (
	"container/heap"
	"math/rand/v2"
)

// SetExpiry sets when a key expires, in Unix milliseconds. 0 means never.
func (k *Keyspace) SetExpiry(key string, at int64) {
	if item := k.modify(key); item != nil {
		k.timetableOf(item).expiries.set(item, at)
	}
}

// Volatile returns the number of keys that expire.
func (k *Keyspace) Volatile() int { return len(k.expiries) }

// NextToExpire returns the key that expires first, with a nil entry if none does.
func (k *Keyspace) NextToExpire() (string, *Entry) { return k.expiries.at(0) }

// RandomVolatile returns a key that expires, with a nil entry if none does.
func (k *Keyspace) RandomVolatile(random *rand.Rand) (string, *Entry) {
	return k.expiries.at(random.IntN(max(len(k.expiries), 1)))
}

// expiryHeap orders keys by expiry, so that a node sleeps until one is due
// instead of sampling for them.
type expiryHeap []*Item[Entry]

func (h expiryHeap) at(i int) (string, *Entry) {
	if i >= len(h) {
		return "", nil
	}
	return h[i].Key(), &h[i].Value
}

func (h *expiryHeap) set(item *Item[Entry], at int64) {
	entry := &item.Value
	switch was := entry.ExpireAt(); {
	case was == at:
	case was == 0:
		if entry.extra == nil {
			entry.extra = &extra{}
		}
		entry.extra.expireAt = at
		heap.Push(h, item)
	case at == 0:
		heap.Remove(h, entry.extra.heapIndex)
		entry.extra.expireAt = 0
		entry.dropUnusedExtra()
	default:
		entry.extra.expireAt = at
		heap.Fix(h, entry.extra.heapIndex)
	}
}

func (h expiryHeap) Len() int { return len(h) }

func (h expiryHeap) Less(i, j int) bool {
	return h[i].Value.extra.expireAt < h[j].Value.extra.expireAt
}

func (h expiryHeap) Swap(i, j int) {
	h[i], h[j] = h[j], h[i]
	h[i].Value.extra.heapIndex, h[j].Value.extra.heapIndex = i, j
}

func (h *expiryHeap) Push(x any) {
	item := x.(*Item[Entry])
	item.Value.extra.heapIndex = len(*h)
	*h = append(*h, item)
}

func (h *expiryHeap) Pop() any {
	last := len(*h) - 1
	item := (*h)[last]
	(*h)[last], *h = nil, (*h)[:last]
	return item
}
