package store_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"testing"

	"github.com/shardlab/shardlab/node/internal/data/store"
)

func TestASnapshotOfAllDatabasesIsOfOneMoment(t *testing.T) {
	random, databases := rand.New(rand.NewPCG(1, 2)), store.NewDatabases(1)
	write := func(value string) string {
		number, key := random.IntN(6), fmt.Sprint(random.IntN(200))
		entry, _ := databases.Open(number).Insert(key, 0)
		entry.SetString(value)
		databases.Open(number).Settle()
		return fmt.Sprint(number, " ", key)
	}
	want, got := map[string]string{}, map[string]string{}
	for range 500 {
		want[write("old")] = "old"
	}
	snapshot := databases.Snapshot(everySlot, func(number int, key string, entry *store.Entry) {
		got[fmt.Sprint(number, " ", key)] += string(entry.Bytes())
	}, nil)
	steps := 0
	for ; !snapshot.Step(10); steps++ {
		write("new")
		if databases = databases.Swapped(random.IntN(6), random.IntN(6)); steps == 10 {
			databases = databases.Without(5)
		}
	}
	if !maps.Equal(got, want) || steps < 20 {
		t.Errorf("after %d steps\n got: %v\nwant: %v", steps, got, want)
	}
}
