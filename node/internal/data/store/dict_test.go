package store_test

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

func TestDictMatchesMap(t *testing.T) {
	overSeeds(t, func(t *testing.T, random *rand.Rand, _ *config.Config) {
		var dict store.Dict[int]
		model := map[string]*store.Item[int]{}
		for step := range steps {
			key := word(random)
			equal(t, "the item found", dict.Find(key), model[key])
			if growing(random, step) {
				item, added := dict.Insert(key)
				equal(t, "added", added, model[key] == nil)
				model[key] = cmp.Or(model[key], item)
			} else {
				equal(t, "the item deleted", dict.Delete(key), model[key])
				delete(model, key)
			}
			equal(t, "Len", dict.Len(), len(model))
		}
		sameElements(t, slices.Collect(dict.All()), slices.Collect(maps.Values(model)), false)
	})
}

// checkScanUnderChurn scans a few lasting keys while many others come and go
// between the steps, so that the tables grow and shrink several times over.
func checkScanUnderChurn(t *testing.T, random *rand.Rand, insert, remove func(string), step func(visit func(string)) (done bool)) {
	t.Helper()
	unseen := map[string]bool{}
	for i := range 100 {
		key := fmt.Sprintf("{%d}lasting%d", i%3, i)
		insert(key)
		unseen[key] = true
	}
	passing := func(i int) string { return fmt.Sprintf("{%d}%d", i%3, i) }
	for present := 0; !step(func(key string) { delete(unseen, key) }); {
		target := random.IntN(2) * random.IntN(4000)
		for ; present < target; present++ {
			insert(passing(present))
		}
		for ; present > target; present-- {
			remove(passing(present - 1))
		}
	}
	equalSlices(t, "the keys that the scan missed", slices.Sorted(maps.Keys(unseen)), nil)
}

func TestDictScanSurvivesResizing(t *testing.T) {
	overSeeds(t, func(t *testing.T, random *rand.Rand, _ *config.Config) {
		var dict store.Dict[int]
		var cursor uint32
		checkScanUnderChurn(t, random, func(key string) { dict.Insert(key) }, func(key string) { dict.Delete(key) },
			func(visit func(string)) bool {
				cursor = dict.Scan(cursor, 10, func(item *store.Item[int]) { visit(item.Key()) })
				return cursor == 0
			})
	})
}

func TestDictPicksFairly(t *testing.T) {
	const keys, each = 64, 1000
	var dict store.Dict[int]
	for i := range keys {
		dict.Insert(strconv.Itoa(i))
	}
	random := rand.New(rand.NewPCG(1, 0))
	for range keys * each {
		dict.Random(random).Value++
	}
	for item := range dict.All() {
		if item.Value < each*3/4 || item.Value > each*5/4 {
			t.Errorf("%s was picked %d times, want about %d", item.Key(), item.Value, each)
		}
	}
}

// Among this many keys, some share a position.
func TestDictScansEachOfManyKeysOnce(t *testing.T) {
	const keys = 200_000
	var dict store.Dict[int]
	for i := range keys {
		dict.Insert(strconv.Itoa(i))
	}
	for cursor := uint32(0); ; {
		if cursor = dict.Scan(cursor, 1, func(item *store.Item[int]) { item.Value++ }); cursor == 0 {
			break
		}
	}
	for i := range keys {
		equal(t, "the visits to a key", dict.Delete(strconv.Itoa(i)).Value, 1)
	}
}
