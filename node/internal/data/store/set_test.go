package store_test

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

func TestSetMatchesModel(t *testing.T) {
	overSeeds(t, func(t *testing.T, random *rand.Rand, limits *config.Config) {
		set := store.NewSet()
		var model []string
		for step := range steps {
			clone, before := set.Clone().(*store.Set), slices.Clone(model)
			member := word(random)
			if step < 200 {
				member = strconv.Itoa(random.IntN(30) - 15)
			}
			found := slices.Contains(model, member)
			equal(t, "Has", set.Has(member), found)
			if !growing(random, step) {
				equal(t, "removed", set.Remove(member), found)
				model = slices.DeleteFunc(model, func(m string) bool { return m == member })
			} else if equal(t, "added", set.Add(member, limits), !found); !found {
				model = append(model, member)
			}
			if set.Encoding() == "intset" {
				slices.SortFunc(model, func(a, b string) int {
					x, _ := strconv.Atoi(a)
					y, _ := strconv.Atoi(b)
					return x - y
				})
			}
			equal(t, "Len", set.Len(), len(model))
			sameElements(t, slices.Collect(set.All()), model, set.Encoding() != "hashtable")
			sameElements(t, slices.Collect(clone.All()), before, false)
		}
		sameElements(t, scanAll(set.Scan), model, false)
	})
}

func TestSetEncodings(t *testing.T) {
	limits := config.Default()
	limits.SetMaxIntsetEntries, limits.SetMaxListpackEntries, limits.SetMaxListpackValue = 4, 3, 5
	for members, want := range map[string]string{
		"1 2 3 4": "intset", "1 2 3 4 5": "hashtable", "01": "listpack",
		"1 2 a": "listpack", "1 2 3 a": "hashtable", "123456 a": "hashtable",
		"a b abcde a": "listpack", "a b c d": "hashtable", "abcdef": "hashtable",
	} {
		set := store.NewSet()
		for member := range strings.FieldsSeq(members) {
			set.Add(member, &limits)
		}
		equal(t, "the encoding of "+members, set.Encoding(), want)
	}
}
