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

// ownField is live for the call's own field, which it deletes if that has expired.
func ownField(c *engine.Call, hash *store.Hash) (value string, found bool) {
	return live(c, c.ExpireFields(c.Args[1], hash, c.Args[2]), c.Args[2])
}

func get(c *engine.Call, hash *store.Hash) error {
	hash = c.ExpireFields(c.Args[1], hash, c.Args[2:]...)
	for _, name := range c.Args[2:] {
		if c.Reply.Full() {
			return resp.ErrTooLarge
		}
		replyWithField(c, hash, name)
	}
	return nil
}

func replyWithField(c *engine.Call, hash *store.Hash, name string) (found bool) {
	value, found := live(c, hash, name)
	if found {
		c.Reply.Bulk(value)
	} else {
		c.Reply.Null()
	}
	return found
}

func mget(c *engine.Call, hash *store.Hash) error {
	c.Reply.Array(len(c.Args) - 2)
	return get(c, hash)
}

func exists(c *engine.Call, hash *store.Hash) error {
	_, found := ownField(c, hash)
	c.Reply.Flag(found)
	return nil
}

func strlen(c *engine.Call, hash *store.Hash) error {
	value, _ := ownField(c, hash)
	c.Reply.Int(len(value))
	return nil
}

// parts are what a listing has of each field.
type parts struct{ names, values bool }

// listing makes the reply that has all fields that have not expired.
func listing(with parts) func(*engine.Call, *store.Hash) error {
	return func(c *engine.Call, hash *store.Hash) error {
		hidden := len(c.ExpiredFields(hash))
		if with.names && with.values {
			c.Reply.Map(hash.Len() - hidden)
		} else {
			c.Reply.Array(hash.Len() - hidden)
		}
		for field := range hash.All() {
			if hidden > 0 && c.FieldExpired(hash, field.Name) {
				continue
			}
			if with.names {
				c.Reply.Bulk(field.Name)
			}
			if with.values {
				c.Reply.Bulk(field.Value)
			}
		}
		return nil
	}
}
