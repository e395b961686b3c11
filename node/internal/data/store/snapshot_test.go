package store_test

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

func everySlot(int) bool { return true }

func TestACrowdedSlotIsWalkedInStepsWhileItGrowsAndShrinks(t *testing.T) {
	overSeeds(t, func(t *testing.T, random *rand.Rand, _ *config.Config) {
		const keys = 1000
		databases := store.NewDatabases(0)
		keyspace := databases.Open(0)
		set := func(n int, value string) {
			entry, _ := keyspace.Insert("{tag}"+strconv.Itoa(n), 0)
			entry.SetString(value)
		}
		for n := range keys {
			set(n, "old")
		}
		keyspace.Settle()
		visits := map[string]int{}
		snapshot := databases.Snapshot(everySlot, func(_ int, key string, entry *store.Entry) {
			equal(t, key, string(entry.Bytes()), "old")
			visits[key]++
		}, nil)
		set(0, "new")
		equal(t, "the keys that one change has visited", len(visits), 1)
		for step := 0; !snapshot.Step(7); step++ {
			for n := range 2 * keys {
				if step%4 == 3 && random.IntN(2) == 0 {
					set(n, "new")
				} else if step%4 == 1 && n%40 != 0 {
					keyspace.Delete("{tag}" + strconv.Itoa(n))
				}
			}
		}
		equal(t, "the keys visited", len(visits), keys)
		equal(t, "the most visits to one", slices.Max(slices.Collect(maps.Values(visits))), 1)
	})
}

func TestASnapshotOfSomeSlotsVisitsNoOther(t *testing.T) {
	databases := store.NewDatabases(0)
	keyspace := databases.Open(0)
	keyspace.Insert("a", 0) // in slot 15495
	keyspace.Insert("b", 0) // in slot 3300
	var visited []string
	snapshot := databases.Snapshot(func(at int) bool { return at == 3300 }, func(_ int, key string, _ *store.Entry) { visited = append(visited, key) }, nil)
	keyspace.Modify("a")
	equal(t, "done", snapshot.Step(10), true)
	equalSlices(t, "the keys", visited, []string{"b"})
}

func TestASharedStringIsCopiedBeforeItChanges(t *testing.T) {
	var keyspace store.Keyspace
	request := strings.Repeat("r", store.Huge)
	first, _ := keyspace.Insert("first", 0)
	second, _ := keyspace.Insert("second", 0)
	third, _ := keyspace.Insert("third", 0)
	first.ShareString(request)
	second.Set(first.Value()) // as RENAME does
	third.ShareString(request)
	first.Extend(0)[0] = '1'
	second.Extend(0)[1] = '2'
	third.SetString(strings.Repeat("3", store.Huge))
	equal(t, "the request", request[:3], "rrr")
	equal(t, "the changed strings", string(first.Bytes()[:3])+string(second.Bytes()[:3]), "1rrr2r")
}
