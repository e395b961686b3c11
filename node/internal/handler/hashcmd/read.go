package hashcmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// reading makes a handler of a function that is given the hash, nil if it is missing.
func reading(reply func(*engine.Call, *store.Hash) error) engine.Handler {
	return func(c *engine.Call) error {
		hash, err := engine.ReadAs[*store.Hash](c, c.Args[1])
		if err != nil {
			return err
		}
		return reply(c, hash)
	}
}

func get(c *engine.Call, hash *store.Hash) error {
	for _, name := range c.Args[2:] {
		if c.Reply.Full() {
			return resp.ErrTooLarge
		}
		if value, found := hash.Get(name); found {
			c.Reply.Bulk(value)
		} else {
			c.Reply.Null()
		}
	}
	return nil
}

func mget(c *engine.Call, hash *store.Hash) error {
	c.Reply.Array(len(c.Args) - 2)
	return get(c, hash)
}

func exists(c *engine.Call, hash *store.Hash) error {
	_, found := hash.Get(c.Args[2])
	c.Reply.Flag(found)
	return nil
}

func strlen(c *engine.Call, hash *store.Hash) error {
	value, _ := hash.Get(c.Args[2])
	c.Reply.Int(len(value))
	return nil
}

func getAll(c *engine.Call, hash *store.Hash) error {
	c.Reply.Map(hash.Len())
	for field := range hash.All() {
		c.Reply.Bulk(field.Name)
		c.Reply.Bulk(field.Value)
	}
	return nil
}

func keys(c *engine.Call, hash *store.Hash) error {
	c.Reply.Array(hash.Len())
	for field := range hash.All() {
		c.Reply.Bulk(field.Name)
	}
	return nil
}

func values(c *engine.Call, hash *store.Hash) error {
	c.Reply.Array(hash.Len())
	for field := range hash.All() {
		c.Reply.Bulk(field.Value)
	}
	return nil
}
