package store_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

func TestZSetMatchesModel(t *testing.T) {
	overSeeds(t, func(t *testing.T, random *rand.Rand, limits *config.Config) {
		zset, longest := store.NewZSet(), 0
		var model []store.Scored
		for step := range steps {
			clone, before := zset.Clone().(*store.ZSet), slices.Clone(model)
			element := store.Scored{Member: word(random), Score: []float64{math.Inf(-1), -1.5, 0, 1, 2, 1e300}[random.IntN(6)]}
			isIt := func(other store.Scored) bool { return other.Member == element.Member }
			found := slices.ContainsFunc(model, isIt)
			start := random.IntN(len(model) + 1)
			end := min(start+random.IntN(4), len(model))
			switch {
			case growing(random, step):
				equal(t, "added", zset.Set(element.Member, element.Score, limits), !found)
				model = append(slices.DeleteFunc(model, isIt), element)
			case step%3 == 0:
				zset.RemoveRanks(start, end)
				model = slices.Delete(model, start, end)
			default:
				equal(t, "removed", zset.Remove(element.Member), found)
				model = slices.DeleteFunc(model, isIt)
			}
			slices.SortFunc(model, func(a, b store.Scored) int {
				return cmp.Or(cmp.Compare(a.Score, b.Score), cmp.Compare(a.Member, b.Member))
			})
			longest = max(longest, len(model))
			equal(t, "being a listpack", zset.Encoding() == "listpack", longest <= limits.ZSetMaxListpackEntries)
			equalSlices(t, "the set", slices.Collect(zset.All()), model)
			equalSlices(t, "its clone", slices.Collect(clone.All()), before)
			checkRanks(t, zset, model, random.IntN(len(model)+1))
		}
		sameElements(t, scanAll(zset.Scan), model, false)
	})
}

func checkRanks(t *testing.T, zset *store.ZSet, model []store.Scored, start int) {
	t.Helper()
	want := slices.Clone(model[start:min(start+5, len(model))])
	for i, element := range want {
		score, _ := zset.Score(element.Member)
		equal(t, "the score", score, element.Score)
		equal(t, "the rank", zset.Rank(element), start+i)
	}
	equalSlices(t, "the range", slices.Collect(zset.Range(start, start+len(want), store.Head)), want)
	slices.Reverse(want)
	equalSlices(t, "the range backwards", slices.Collect(zset.Range(start, start+len(want), store.Tail)), want)
}

func BenchmarkZSetRank(b *testing.B) {
	for _, size := range []int{1e3, 1e6} {
		b.Run(strconv.Itoa(size), func(b *testing.B) {
			limits, zset, random := config.Default(), store.NewZSet(), rand.New(rand.NewPCG(1, 0))
			for i := range size {
				zset.Set(strconv.Itoa(i), random.Float64(), &limits)
			}
			for b.Loop() {
				zset.Rank(store.Scored{Score: random.Float64()})
			}
		})
	}
}
