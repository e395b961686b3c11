package listcmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/handler/collection"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func push(end store.End) engine.Handler {
	return func(c *engine.Call) error {
		list, err := engine.UpsertAs(c, c.Args[1], store.NewList)
		if err == nil {
			pushArgs(c, list, end)
		}
		return err
	}
}

func pushIfExists(end store.End) engine.Handler {
	return func(c *engine.Call) error {
		list, err := engine.WriteAs[*store.List](c, c.Args[1])
		if list == nil {
			c.Reply.Int(0)
			return err
		}
		pushArgs(c, list, end)
		return nil
	}
}

func pushArgs(c *engine.Call, list *store.List, end store.End) {
	elements := c.Args[2:]
	list.Push(end, c.Config, elements...)
	collection.Changed(c, pushEvents[end], c.Args[1], list, len(elements))
	c.Reply.Int(list.Len())
}

func pop(end store.End) engine.Handler {
	return func(c *engine.Call) error {
		if len(c.Args) > 3 {
			return c.Spec.ArityError()
		}
		if len(c.Args) == 3 {
			return popCount(c, end)
		}
		list, err := engine.WriteAs[*store.List](c, c.Args[1])
		if list == nil {
			c.Reply.Null()
			return err
		}
		popElements(c, c.Args[1], list, end, 1)
		return nil
	}
}

func popCount(c *engine.Call, end store.End) error {
	count, err := c.IntAtLeast(2, 0, resp.ErrNegative)
	if err != nil {
		return err
	}
	list, err := engine.WriteAs[*store.List](c, c.Args[1])
	switch {
	case list == nil:
		c.Reply.NullArray()
	case count == 0:
		c.Reply.Array(0)
	default:
		popMany(c, c.Args[1], list, end, collection.AtMost(count, list.Len()))
	}
	return err
}

func popWithKey(c *engine.Call, key string, list *store.List, end store.End) {
	c.Reply.Array(2)
	c.Reply.Bulk(key)
	popElements(c, key, list, end, 1)
}

func popMany(c *engine.Call, key string, list *store.List, end store.End, n int) {
	c.Reply.Array(n)
	popElements(c, key, list, end, n)
}

func popElements(c *engine.Call, key string, list *store.List, end store.End, n int) {
	for range n {
		c.Reply.Bulk(list.Pop(end, c.Config))
	}
	collection.Changed(c, popEvents[end], key, list, n)
}
