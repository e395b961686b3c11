package store

import (
	"math"
	"strings"
	"unsafe"
)

// Item is a key and its value. Its address is stable while the key is present.
//
// It is the head of a larger allocation, whose tail holds the key's length in a
// byte, the key, and room for a short value. A lookup then waits for memory once,
// and the collector has one object and no pointer for the bytes. So an Item must
// come from newItem, and is never copied.
type Item[V any] struct {
	Value V
}

const (
	longestTail = 240
	// keyElsewhere stands for the length of a key that fits no tail.
	keyElsewhere = math.MaxUint8
)

type longKeyTail struct {
	length uint8
	key    string
}

func (it *Item[V]) tail() unsafe.Pointer { return unsafe.Add(unsafe.Pointer(it), unsafe.Sizeof(*it)) }

// Key returns the item's key.
func (it *Item[V]) Key() string {
	tail := it.tail()
	length := *(*uint8)(tail)
	if length == keyElsewhere {
		return (*longKeyTail)(tail).key
	}
	return unsafe.String((*byte)(unsafe.Add(tail, 1)), length)
}

// newItem returns an item with a copy of key, and the rest of its tail, which has
// the room that was asked for unless that is a lot.
func newItem[V any](key string, room int) (item *Item[V], beside []byte) {
	used := 1 + len(key)
	size := used + room
	if size > longestTail {
		size = used
	}
	// With the 16 bytes of an entry's item, each of these fills one of Go's size classes.
	var tail []byte
	switch {
	case size <= 16:
		item, tail = withTail[V, [16]byte]()
	case size <= 32:
		item, tail = withTail[V, [32]byte]()
	case size <= 48:
		item, tail = withTail[V, [48]byte]()
	case size <= 64:
		item, tail = withTail[V, [64]byte]()
	case size <= 80:
		item, tail = withTail[V, [80]byte]()
	case size <= 96:
		item, tail = withTail[V, [96]byte]()
	case size <= 128:
		item, tail = withTail[V, [128]byte]()
	case size <= 160:
		item, tail = withTail[V, [160]byte]()
	case size <= 192:
		item, tail = withTail[V, [192]byte]()
	case size <= longestTail:
		item, tail = withTail[V, [longestTail]byte]()
	default:
		item, _ = withTail[V, longKeyTail]()
		*(*longKeyTail)(item.tail()) = longKeyTail{keyElsewhere, strings.Clone(key)}
		return item, nil
	}
	tail[0] = uint8(len(key))
	copy(tail[1:], key)
	if used == len(tail) {
		return item, nil
	}
	return item, tail[used:]
}

func withTail[V, Tail any]() (*Item[V], []byte) {
	both := new(struct {
		item Item[V]
		tail Tail
	})
	return &both.item, unsafe.Slice((*byte)(both.item.tail()), unsafe.Sizeof(both.tail))
}
