package setcmd

import (
	"cmp"
	"iter"
	"slices"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/handler/collection"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// operation yields each member of its result once. A missing set is nil.
type operation func(sets []*store.Set) iter.Seq[string]

func union(sets []*store.Set) iter.Seq[string] {
	var members []string
	seen := map[string]bool{}
	for _, set := range sets {
		for member := range set.All() {
			if !seen[member] {
				seen[member], members = true, append(members, member)
			}
		}
	}
	if !slices.ContainsFunc(sets, func(set *store.Set) bool { return set != nil && set.Encoding() != "intset" }) {
		slices.SortFunc(members, compareIntegers) // a real server gathers these in an intset
	}
	return slices.Values(members)
}

func compareIntegers(a, b string) int {
	x, _ := number.ParseInt(a)
	y, _ := number.ParseInt(b)
	return cmp.Compare(x, y)
}

func readSets(c *engine.Call, keys []string) (sets []*store.Set, err error) {
	sets = make([]*store.Set, len(keys))
	for i, key := range keys {
		if sets[i], err = engine.ReadAs[*store.Set](c, key); err != nil {
			return nil, err
		}
	}
	return sets, nil
}

func replying(combine operation) engine.Handler {
	return func(c *engine.Call) error {
		sets, err := readSets(c, c.Args[1:])
		if err == nil {
			replyWithSet(c, combine(sets))
		}
		return err
	}
}

func storing(combine operation) engine.Handler {
	return func(c *engine.Call) error {
		sets, err := readSets(c, c.Args[2:])
		if err != nil {
			return err
		}
		result := store.NewSet()
		for member := range combine(sets) {
			result.Add(member, c.Config)
		}
		collection.Store(c, c.Spec.Name, c.Args[1], result)
		return nil
	}
}

func interCard(c *engine.Call) error {
	numKeys, err := c.IntAtLeast(1, 1, collection.ErrNumKeys)
	if err != nil {
		return err
	}
	if numKeys > int64(len(c.Args)-2) {
		return resp.Error("ERR Number of keys can't be greater than number of args")
	}
	optionsAt := 2 + int(numKeys)
	limit, err := collection.ParseCardinalityLimit(c, optionsAt)
	if err != nil {
		return err
	}
	sets, err := readSets(c, c.Args[2:optionsAt])
	if err == nil {
		c.Reply.Int64(collection.Cardinality(collection.Intersection(sets), limit))
	}
	return err
}
