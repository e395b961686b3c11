package zsetcmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func score(c *engine.Call) error {
	zset, err := engine.ReadAs[*store.ZSet](c, c.Args[1])
	for _, member := range c.Args[2:] {
		if score, found := zset.Score(member); found {
			c.Reply.Double(score)
		} else {
			c.Reply.Null()
		}
	}
	return err
}

func scores(c *engine.Call) error {
	c.Reply.Array(len(c.Args) - 2)
	return score(c)
}

func rank(from store.End) engine.Handler {
	return func(c *engine.Call) error {
		member, withScore := c.Args[2], len(c.Args) > 3
		if len(c.Args) > 4 {
			return c.Spec.ArityError()
		}
		if withScore && !c.Is(3, "withscore") {
			return resp.ErrSyntax
		}
		zset, err := engine.ReadAs[*store.ZSet](c, c.Args[1])
		score, found := zset.Score(member)
		if !found {
			if withScore {
				c.Reply.NullArray()
			} else {
				c.Reply.Null()
			}
			return err
		}
		at := zset.Rank(store.Scored{Member: member, Score: score})
		if from == store.Tail {
			at = zset.Len() - 1 - at
		}
		if !withScore {
			c.Reply.Int(at)
			return nil
		}
		c.Reply.Array(2)
		c.Reply.Int(at)
		c.Reply.Double(score)
		return nil
	}
}
