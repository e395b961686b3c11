package store_test

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/shardlab/shardlab/node/internal/data/store"
)

func TestPrefetchTakesAnyKeyAndAddsNone(t *testing.T) {
	var keyspace store.Keyspace
	keys := []string{"", "{a}present", "{a}absent", "deleted", "in no table"}
	keyspace.Insert("", 0)
	keyspace.Insert("{a}present", 0)
	keyspace.Insert("deleted", 0)
	keyspace.Delete("deleted")
	equal(t, "allocations", testing.AllocsPerRun(1, func() { keyspace.Prefetch(keys) }), 0)
	equal(t, "Len", keyspace.Len(), 2)
}

func BenchmarkFindInABatch(b *testing.B) {
	const keyCount = 1_000_000
	var keyspace store.Keyspace
	for n := range keyCount {
		keyspace.Insert("key:"+strconv.Itoa(keyCount+n), 0)
		keyspace.Settle()
	}
	random := rand.New(rand.NewPCG(1, 0))
	for _, prefetch := range []bool{false, true} {
		b.Run("prefetch="+strconv.FormatBool(prefetch), func(b *testing.B) {
			var keys [store.PrefetchBatch]string
			for b.Loop() {
				for i := range keys {
					keys[i] = "key:" + strconv.Itoa(keyCount+random.IntN(keyCount))
				}
				if prefetch {
					keyspace.Prefetch(keys[:])
				}
				for _, key := range keys {
					keyspace.Find(key)
				}
			}
		})
	}
}
