package store_test

import (
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/data/store"
)

// A key and its value may be neighbours in memory, at any of several sizes.
func TestNoChangeOfAValueReachesItsKey(t *testing.T) {
	const beyondTheLargest = 260
	for keyLen := range beyondTheLargest {
		for room := keyLen % 5; room < beyondTheLargest; room += 5 {
			var keyspace store.Keyspace
			key := strings.Repeat("k", keyLen)
			entry, _ := keyspace.Insert(key, room)
			equal(t, "a new value", string(entry.Bytes()), "")
			for _, length := range []int{room, room / 2, room + 1} {
				value := strings.Repeat("v", length)
				entry.SetString(value)
				equal(t, "the value", string(entry.Extend(length+1)), value+"\x00")
				equal(t, "found", keyspace.Find(key), entry)
			}
		}
	}
}

func TestASmallStringTakesOneAllocation(t *testing.T) {
	var keyspace store.Keyspace
	allocations := testing.AllocsPerRun(100, func() {
		entry, _ := keyspace.Insert("key:123456", len("value:123456"))
		entry.SetString("value:123456")
		keyspace.Delete("key:123456")
		keyspace.Settle()
	})
	equal(t, "allocations", allocations, 1)
}
