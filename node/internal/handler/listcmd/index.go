package listcmd

import (
	"cmp"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/handler/collection"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// parseIndex parses argument 2 as a place in the list.
func parseIndex(c *engine.Call, list *store.List) (at int, inRange bool, err error) {
	n, err := c.Int(2)
	start, end := collection.Indexes{First: n, Last: n}.Span(list.Len())
	return start, err == nil && start < end, err
}

func index(c *engine.Call) error {
	list, err := engine.ReadAs[*store.List](c, c.Args[1])
	if list == nil {
		c.Reply.Null()
		return err
	}
	at, inRange, err := parseIndex(c, list)
	if !inRange {
		c.Reply.Null()
		return err
	}
	c.Reply.Bulk(list.At(at))
	return nil
}

func set(c *engine.Call) error {
	list, err := engine.WriteAs[*store.List](c, c.Args[1])
	if list == nil {
		return cmp.Or[error](err, resp.ErrNoSuchKey)
	}
	at, inRange, err := parseIndex(c, list)
	if !inRange {
		return cmp.Or[error](err, resp.Error("ERR index out of range"))
	}
	list.Set(at, c.Args[3], c.Config)
	collection.Changed(c, "lset", c.Args[1], list, 1)
	c.Reply.OK()
	return nil
}

func readRange(c *engine.Call) error {
	indexes, err := collection.ParseIndexes(c, 2)
	if err != nil {
		return err
	}
	list, err := engine.ReadAs[*store.List](c, c.Args[1])
	start, end := indexes.Span(list.Len())
	c.Reply.Array(end - start)
	for at := start; at < end; at++ {
		c.Reply.Bulk(list.At(at))
	}
	return err
}

func trim(c *engine.Call) error {
	indexes, err := collection.ParseIndexes(c, 2)
	if err != nil {
		return err
	}
	list, err := engine.WriteAs[*store.List](c, c.Args[1])
	if list != nil {
		before := list.Len()
		start, end := indexes.Span(before)
		list.Drop(store.Tail, before-end, c.Config)
		list.Drop(store.Head, start, c.Config)
		collection.Changed(c, "ltrim", c.Args[1], list, before-list.Len())
	}
	c.Reply.OK()
	return err
}
