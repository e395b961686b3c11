package store

import (
	"strings"
	"unsafe"
)

// Item is a key and its value. Its address is stable while the key is present.
type Item[V any] struct {
	next  *Item[V]
	key   string
	Value V
}

// Key returns the item's key.
func (it *Item[V]) Key() string { return it.key }

// newItem returns an item with a copy of key, and empty memory beside that, which
// has the room that was asked for unless that is a lot.
//
// A short key and its room lie in the item's own allocation. A lookup then waits
// for memory once and not three times, and the collector has a third of the objects.
func newItem[V any](key string, room int) (item *Item[V], beside []byte) {
	const most = 128
	size := len(key) + room
	if size > most {
		size = len(key)
	}
	var tail []byte
	switch {
	case size <= 16:
		item, tail = withTail[V](func(t *[16]byte) []byte { return t[:] })
	case size <= 32:
		item, tail = withTail[V](func(t *[32]byte) []byte { return t[:] })
	case size <= 48:
		item, tail = withTail[V](func(t *[48]byte) []byte { return t[:] })
	case size <= 64:
		item, tail = withTail[V](func(t *[64]byte) []byte { return t[:] })
	case size <= 96:
		item, tail = withTail[V](func(t *[96]byte) []byte { return t[:] })
	case size <= most:
		item, tail = withTail[V](func(t *[most]byte) []byte { return t[:] })
	default:
		return &Item[V]{key: strings.Clone(key)}, nil
	}
	n := copy(tail, key)
	item.key = unsafe.String(&tail[0], n) // safe, as no slice of these n bytes gets out
	return item, tail[n:n]
}

// withTail allocates an item and an array together. Go cannot slice an array whose
// length is a type parameter, so the caller does.
func withTail[V, Array any](slice func(*Array) []byte) (*Item[V], []byte) {
	both := new(struct {
		item Item[V]
		tail Array
	})
	return &both.item, slice(&both.tail)
}
