package store

import (
	"fmt"
	"testing"

	"github.com/shardlab/shardlab/node/slot"
)

func TestASlotStartsWithRoomForAsManyKeysAsTheOneBefore(t *testing.T) {
	var keyspace Keyspace
	fill := func(at, keys int) (homes int32) {
		tag := 0
		for slot.Of(fmt.Sprint(tag)) != at {
			tag++
		}
		for i := range keys {
			keyspace.Insert(fmt.Sprintf("{%d}%d", tag, i), 0)
		}
		return keyspace.dict(at).homes
	}
	if full, next := fill(0, 60), fill(1, 1); next != full {
		t.Errorf("it has %d homes, after a slot with %d", next, full)
	}
	if alone := fill(3, 1); alone != minHomes {
		t.Errorf("after an empty slot it has %d homes", alone)
	}
}
