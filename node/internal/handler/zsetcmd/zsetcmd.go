// Package zsetcmd has the commands on sorted sets.
package zsetcmd

import (
	"iter"
	"math"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/handler/collection"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Register binds the handlers.
func Register(e *engine.Engine) {
	popper := collection.Popper[*store.ZSet]{
		Ends: collection.Ends{"min", "max"}, Commands: collection.Ends{"ZPOPMIN", "ZPOPMAX"},
		One: popWithKey, Many: popNested,
	}
	sampler := collection.Sampler[*store.ZSet, store.Scored]{
		Name: memberOf, Option: "withscores",
		WriteValue: func(w *resp.Writer, element store.Scored) { w.Double(element.Score) },
	}
	scanner := collection.Scanner[*store.ZSet, store.Scored]{Name: memberOf, Value: func(zset *store.ZSet, element store.Scored) string {
		return scannedScore(e.Config.Flavor, zset, element)
	}}
	e.Handle(map[string]engine.Handler{
		"zadd": add, "zincrby": add, "zrem": collection.Remove[*store.ZSet], "zcard": collection.Len[*store.ZSet],
		"zscore": score, "zmscore": scores, "zrank": rank(store.Head), "zrevrank": rank(store.Tail),
		"zrandmember": sampler.Handle, "zscan": scanner.Handle,

		"zrange": readRange, "zrangestore": storeRange, "zrevrange": fixedRange(byRank, store.Tail),
		"zrangebyscore": fixedRange(byScore, store.Head), "zrevrangebyscore": fixedRange(byScore, store.Tail),
		"zrangebylex": fixedRange(byLex, store.Head), "zrevrangebylex": fixedRange(byLex, store.Tail),
		"zcount": count(byScore), "zlexcount": count(byLex),
		"zremrangebyrank": removeRange(byRank), "zremrangebyscore": removeRange(byScore), "zremrangebylex": removeRange(byLex),

		"zpopmin": pop(store.Head), "zpopmax": pop(store.Tail),
		"bzpopmin": popper.Blocking(store.Head), "bzpopmax": popper.Blocking(store.Tail),
		"zmpop": popper.Multi, "bzmpop": popper.BlockingMulti,

		"zunion": union.reply, "zunionstore": union.store,
		"zinter": intersection.reply, "zinterstore": intersection.store, "zintercard": interCard,
		"zdiff": difference.reply, "zdiffstore": difference.store,
	})
}

// Store puts a sorted set of the elements under a key, as collection.Store does.
func Store(c *engine.Call, event, key string, elements []store.Scored) {
	result := store.NewZSet()
	result.Expect(len(elements), c.Config)
	for _, element := range elements {
		result.Set(element.Member, element.Score, c.Config)
	}
	collection.Store(c, event, key, result)
}

func memberOf(element store.Scored) string { return element.Member }

// scannedScore writes a score as ZSCAN does, which is with 17 digits in a large set.
func scannedScore(f flavor.Flavor, zset *store.ZSet, element store.Scored) string {
	whole := element.Score == math.Trunc(element.Score) && math.Abs(element.Score) <= math.MaxInt64/2
	if zset.Encoding() == "listpack" && (whole || f.Has(flavor.ShortDoubles)) {
		return number.FormatFloat(element.Score)
	}
	return number.FormatLongFloat(element.Score)
}

func replyWithElements(w *resp.Writer, n int, elements iter.Seq[store.Scored], withScores bool) {
	if !withScores {
		w.Array(n)
		for element := range elements {
			w.Bulk(element.Member)
		}
		return
	}
	collection.Pairs(w, n)
	for element := range elements {
		collection.Pair(w)
		writeScored(w, element)
	}
}

func writeScored(w *resp.Writer, element store.Scored) {
	w.Bulk(element.Member)
	w.Double(element.Score)
}
