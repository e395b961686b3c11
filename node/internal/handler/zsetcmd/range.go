package zsetcmd

import (
	"slices"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/handler/collection"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// query is a request of the ZRANGE family.
type query struct {
	axis axis
	from store.End
	// fixed is set for the older commands, whose names give the axis and the end.
	fixed      bool
	storing    bool
	withScores bool
	limit      collection.Limit
}

func readRange(c *engine.Call) error { return query{}.reply(c) }

func fixedRange(a axis, from store.End) engine.Handler {
	return query{axis: a, from: from, fixed: true}.reply
}

func (q query) reply(c *engine.Call) error {
	zset, found, err := q.run(c, 1)
	if err == nil {
		replyWithElements(c.Reply, found.len(), zset.Range(found.start, found.end, q.from), q.withScores)
	}
	return err
}

func storeRange(c *engine.Call) error {
	q := query{storing: true}
	zset, found, err := q.run(c, 2)
	if err == nil {
		Store(c, "zrangestore", c.Args[1], slices.Collect(zset.Range(found.start, found.end, store.Head)))
	}
	return err
}

// run parses the arguments that follow the key, and finds the range.
func (q *query) run(c *engine.Call, keyAt int) (zset *store.ZSet, found span, err error) {
	if err = q.parseOptions(c, keyAt+3); err != nil {
		return nil, found, err
	}
	locate, err := q.axis.parse(c, keyAt+1, q.from)
	if err != nil {
		return nil, found, err
	}
	zset, err = engine.ReadAs[*store.ZSet](c, c.Args[keyAt])
	switch found = locate(zset); {
	case q.axis == byRank:
	case q.limit.Offset < 0:
		found = span{}
	default:
		near, far := q.limit.Span(found.len())
		found = found.part(q.from, near, far)
	}
	return zset, found, err
}

func (q *query) parseOptions(c *engine.Call, i int) (err error) {
	for q.limit = collection.NoLimit; i < len(c.Args) && err == nil; i++ {
		switch {
		case c.Is(i, "withscores") && !q.storing:
			q.withScores = true
		case c.Is(i, "limit") && i+2 < len(c.Args):
			q.limit, err = collection.ParseLimit(c, i+1)
			i += 2
		case q.fixed:
			err = resp.ErrSyntax
		case c.Is(i, "rev") && q.from == store.Head:
			q.from = store.Tail
		case c.Is(i, "byscore") && q.axis == byRank:
			q.axis = byScore
		case c.Is(i, "bylex") && q.axis == byRank:
			q.axis = byLex
		default:
			err = resp.ErrSyntax
		}
	}
	switch {
	case err != nil:
		return err
	case q.axis == byRank && q.limit.Count != collection.NoLimit.Count:
		return resp.Error("ERR syntax error, LIMIT is only supported in combination with either BYSCORE or BYLEX")
	case q.axis == byLex && q.withScores:
		return resp.Error("ERR syntax error, WITHSCORES not supported in combination with BYLEX")
	}
	return nil
}

func count(a axis) engine.Handler {
	return func(c *engine.Call) error {
		locate, err := a.parse(c, 2, store.Head)
		if err != nil {
			return err
		}
		zset, err := engine.ReadAs[*store.ZSet](c, c.Args[1])
		c.Reply.Int(locate(zset).len())
		return err
	}
}

func removeRange(a axis) engine.Handler {
	return func(c *engine.Call) error {
		locate, err := a.parse(c, 2, store.Head)
		if err != nil {
			return err
		}
		zset, err := engine.WriteAs[*store.ZSet](c, c.Args[1])
		found := locate(zset)
		if found.len() > 0 {
			zset.RemoveRanks(found.start, found.end)
			collection.Changed(c, c.Spec.Name, c.Args[1], zset, found.len())
		}
		c.Reply.Int(found.len())
		return err
	}
}
