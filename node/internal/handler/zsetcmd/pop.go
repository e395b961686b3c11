package zsetcmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/handler/collection"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

var popEvents = collection.Ends{"zpopmin", "zpopmax"}

func pop(end store.End) engine.Handler {
	return func(c *engine.Call) (err error) {
		count, counted := int64(1), len(c.Args) == 3
		if len(c.Args) > 3 {
			return resp.ErrSyntax
		}
		if counted {
			if count, err = c.IntAtLeast(2, 0, resp.ErrNegative); err != nil {
				return err
			}
		}
		key := c.Args[1]
		zset, err := engine.WriteAs[*store.ZSet](c, key)
		switch n := collection.AtMost(count, zset.Len()); {
		case n == 0:
			c.Reply.Array(0)
		case counted && c.Reply.RESP3:
			popNested(c, key, zset, end, n)
		default:
			c.Reply.Array(2 * n)
			popEach(c, key, zset, end, n, writeScored)
		}
		return err
	}
}

func popWithKey(c *engine.Call, key string, zset *store.ZSet, end store.End) {
	c.Reply.Array(3)
	c.Reply.Bulk(key)
	popEach(c, key, zset, end, 1, writeScored)
}

func popNested(c *engine.Call, key string, zset *store.ZSet, end store.End, n int) {
	c.Reply.Array(n)
	popEach(c, key, zset, end, n, func(w *resp.Writer, element store.Scored) {
		w.Array(2)
		writeScored(w, element)
	})
}

func popEach(c *engine.Call, key string, zset *store.ZSet, from store.End, n int, write func(*resp.Writer, store.Scored)) {
	popped := span{0, zset.Len()}.part(from, 0, n)
	for element := range zset.Range(popped.start, popped.end, from) {
		write(c.Reply, element)
	}
	zset.RemoveRanks(popped.start, popped.end)
	collection.Changed(c, popEvents[from], key, zset, n)
}
