package store_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

func TestACrowdedSlotIsWalkedInStepsWhileItGrowsAndShrinks(t *testing.T) {
	overSeeds(t, func(t *testing.T, random *rand.Rand, _ *config.Config) {
		const keys = 1000
		var keyspace store.Keyspace
		set := func(n int, value string) {
			entry, _ := keyspace.Insert("{tag}"+strconv.Itoa(n), 0)
			entry.SetString(value)
		}
		for n := range keys {
			set(n, "old")
		}
		keyspace.Settle()
		visits := map[string]int{}
		snapshot := keyspace.Snapshot(func(key string, entry *store.Entry) {
			equal(t, key, string(entry.Bytes()), "old")
			visits[key]++
		})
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
	var keyspace store.Keyspace
	keyspace.Insert("a", 0) // in slot 15495
	keyspace.Insert("b", 0) // in slot 3300
	var visited []string
	snapshot := keyspace.SnapshotOf(func(at int) bool { return at == 3300 }, func(key string, _ *store.Entry) { visited = append(visited, key) })
	keyspace.Modify("a")
	equal(t, "done", snapshot.Step(10), true)
	equalSlices(t, "the keys", visited, []string{"b"})
}

// contents lists a value's elements in an order that does not depend on its form.
func contents(entry *store.Entry) (elements []string) {
	switch value := entry.Value().(type) {
	case store.String:
		return []string{string(value)}
	case *store.List:
		return slices.Collect(value.All())
	case *store.Set:
		return slices.Sorted(value.All())
	case *store.Hash:
		for field := range value.All() {
			elements = append(elements, fmt.Sprint(field, value.ExpireAt(field.Name)))
		}
	case *store.ZSet:
		for element := range value.All() {
			elements = append(elements, fmt.Sprint(element))
		}
	}
	slices.Sort(elements)
	return append(elements, strconv.Itoa(entry.Value().Len()))
}

func TestAHugeValueIsFrozenAsItWas(t *testing.T) {
	const elements = 3000
	limits, padding := config.Default(), strings.Repeat("x", 100)
	for name, kind := range map[string]struct {
		empty  store.Value
		change func(entry *store.Entry, n, to int)
	}{
		"string": {make(store.String, store.Huge), func(e *store.Entry, n, to int) { e.Extend(0)[n] = byte(to) }},
		"list":   {store.NewList(), func(e *store.Entry, _, _ int) { e.Value().(*store.List).Push(store.Head, &limits, padding) }},
		"set": {store.NewSet(), func(e *store.Entry, n, to int) {
			if set, member := e.Value().(*store.Set), strconv.Itoa(n)+padding; !set.Add(member, &limits) && to%2 == 0 {
				set.Remove(member)
			}
		}},
		"hash": {store.NewHash(), func(e *store.Entry, n, to int) {
			hash, field := e.Value().(*store.Hash), strconv.Itoa(n)
			if !hash.Set(field, strconv.Itoa(to)+padding, &limits) && to%2 == 0 {
				hash.Remove(field)
			} else if n%3 == 0 {
				hash.SetExpiry(field, int64(1+to))
			}
		}},
		"zset": {store.NewZSet(), func(e *store.Entry, n, to int) {
			e.Value().(*store.ZSet).Set(strconv.Itoa(n)+padding, float64(to), &limits)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			var keyspace store.Keyspace
			entry, _ := keyspace.Insert("huge", 0)
			entry.Set(kind.empty)
			for n := range elements {
				kind.change(entry, n, 1)
			}
			keyspace.SetExpiry("huge", 99)
			keyspace.Settle()
			want, random := contents(entry), rand.New(rand.NewPCG(1, 0))

			var frozen *store.Entry
			snapshot := keyspace.Snapshot(func(string, *store.Entry) { t.Error("it was visited in a turn") })
			snapshot.Pace(func(_ string, entry *store.Entry) { frozen = entry })
			for done := false; !done; done = snapshot.Step(10) {
				for range 10 {
					kind.change(keyspace.Modify("huge"), random.IntN(2*elements), 2+random.IntN(100))
				}
			}
			kind.change(keyspace.Modify("huge"), 0, 3)
			equal(t, "being as it was", slices.Equal(contents(frozen), want), true)
			equal(t, "its expiry", frozen.ExpireAt(), 99)
			equal(t, "the original being as it was", slices.Equal(contents(entry), want), false)
		})
	}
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
