package store_test

import (
	"math/rand/v2"
	"testing"

	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/slot"
)

func TestHiddenKeysAreFoundOnlyByName(t *testing.T) {
	t.Parallel()
	databases, random := store.NewDatabases(1), rand.New(rand.NewPCG(1, 2))
	add := func(database int, key string, expireAt int64) {
		keys := databases.Open(database)
		keys.Insert(key, 0)
		keys.SetExpiry(key, expireAt)
		keys.Settle()
	}
	add(0, "{a}before", 10)
	add(0, "shown", 30)
	databases.Hide(slotset.Of(slot.Of("a")))
	add(0, "{a}during", 20)
	add(0, "{a}deleted", 5)
	add(7, "{a}elsewhere", 1)
	keys := databases.Open(0)
	keys.Delete("{a}deleted")

	var scanned []string
	keys.Scan(0, slot.Count-1, 100, func(key string, _ *store.Entry) { scanned = append(scanned, key) })
	equalSlices(t, "scanned", scanned, []string{"shown"})
	for range 20 {
		drawn, _ := keys.Random(random)
		volatile, _ := keys.RandomVolatile(random)
		equalSlices(t, "drawn", []string{drawn, volatile}, []string{"shown", "shown"})
	}
	equal(t, "visible keys", databases.Visible(), 1)
	equal(t, "keys", databases.Len(), 4)
	equal(t, "volatile keys of a database that was opened later", databases.Open(7).Volatile(), 0)
	equal(t, "a hidden key's expiry", keys.Find("{a}before").ExpireAt(), 10)

	databases.Hide(nil)
	var expired []string
	for key, entry := keys.NextToExpire(); entry != nil; key, entry = keys.NextToExpire() {
		expired = append(expired, key)
		keys.Delete(key)
	}
	equalSlices(t, "expired", expired, []string{"{a}before", "{a}during", "shown"})
}
