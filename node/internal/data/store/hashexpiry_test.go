package store_test

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

func TestTheKeyspaceKnowsWhichFieldExpiresFirst(t *testing.T) {
	limits, random, keyspace := config.Default(), rand.New(rand.NewPCG(1, 0)), store.NewKeyspace(1)
	limits.HashMaxListpackEntries = 4
	for step := range 5000 {
		key, name := strconv.Itoa(random.IntN(4)), strconv.Itoa(random.IntN(8))
		entry, _ := keyspace.Insert(key, 0)
		hash, isHash := entry.Value().(*store.Hash)
		switch roll := random.IntN(30); {
		case !isHash:
			entry.Set(store.NewHash())
		case roll == 0:
			keyspace.Delete(key)
		case roll == 1:
			entry.SetString("no longer a hash")
		case roll == 2:
			entry.Set(hash.Clone())
		case roll < 10:
			hash.Remove(name)
		default:
			hash.Set(name, "v", &limits)
			hash.SetExpiry(name, random.Int64N(50))
		}
		keyspace.Settle()
		if _, got := keyspace.NextFieldToExpire(); got != firstFieldExpiry(keyspace) {
			t.Fatalf("after step %d the first expiry is %d, want %d", step, got, firstFieldExpiry(keyspace))
		}
	}
}

func firstFieldExpiry(keyspace *store.Keyspace) (first int64) {
	for key := range 4 {
		entry := keyspace.Find(strconv.Itoa(key))
		if entry == nil {
			continue
		}
		hash, _ := entry.Value().(*store.Hash)
		for field := range hash.All() {
			if at := hash.ExpireAt(field.Name); at != 0 && (first == 0 || at < first) {
				first = at
			}
		}
	}
	return first
}
