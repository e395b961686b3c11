package hashcmd

import (
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/handler/collection"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func set(c *engine.Call) error {
	key, pairs := c.Args[1], c.Args[2:]
	if len(pairs)%2 != 0 {
		return c.Spec.ArityError()
	}
	hash, err := engine.UpsertAs(c, key, store.NewHash)
	if err != nil {
		return err
	}
	hash.Expect(len(pairs)/2, c.Config)
	before := hash.Len()
	for pair := range slices.Chunk(pairs, 2) {
		hash.Set(pair[0], pair[1], c.Config)
		hash.SetExpiry(pair[0], 0)
	}
	collection.Changed(c, "hset", key, hash, len(pairs)/2)
	if c.Spec.Name == "hmset" {
		c.Reply.OK()
	} else {
		c.Reply.Int(hash.Len() - before)
	}
	return nil
}

func setNX(c *engine.Call) error {
	hash, err := engine.WriteAs[*store.Hash](c, c.Args[1])
	if err != nil {
		return err
	}
	hash = c.ExpireFields(c.Args[1], hash, c.Args[2])
	_, found := hash.Get(c.Args[2])
	if !found {
		setField(c, "hset", hash, c.Args[3])
	}
	c.Reply.Flag(!found)
	return nil
}

func incrBy(c *engine.Call) error {
	delta, err := c.Int(3)
	if err != nil {
		return err
	}
	hash, text, err := counter(c)
	if err != nil {
		return err
	}
	old, ok := number.ParseInt(text)
	if !ok {
		return resp.Error("ERR hash value is not an integer")
	}
	sum, ok := number.Add(old, delta)
	if !ok {
		return resp.Error("ERR increment or decrement would overflow")
	}
	setField(c, "hincrby", hash, strconv.FormatInt(sum, 10))
	c.Reply.Int64(sum)
	return nil
}

func incrByFloat(c *engine.Call) error {
	delta, ok := number.ParseExtended(c.Args[3])
	if !ok {
		return resp.ErrNotFloat
	}
	if delta.IsInf() {
		return resp.Error("ERR value is NaN or Infinity")
	}
	hash, text, err := counter(c)
	if err != nil {
		return err
	}
	old, ok := number.ParseExtended(text)
	if !ok {
		return resp.Error("ERR hash value is not a float")
	}
	sum, ok := old.Add(delta)
	if !ok {
		return resp.Error("ERR increment would produce NaN or Infinity")
	}
	setField(c, "hincrbyfloat", hash, sum)
	c.Propagate("HSET", c.Args[1], c.Args[2], sum) // a replica's arithmetic might round differently
	if at := hash.ExpireAt(c.Args[2]); at != 0 {
		propagateExpiry(c, at, c.Args[2]) // which HSET takes away
	}
	c.Reply.Bulk(sum)
	return nil
}

// counter returns the call's hash, or nil, and the value of its field, or 0.
func counter(c *engine.Call) (hash *store.Hash, text string, err error) {
	hash, err = engine.WriteAs[*store.Hash](c, c.Args[1])
	hash = c.ExpireFields(c.Args[1], hash, c.Args[2])
	text, found := hash.Get(c.Args[2])
	if !found {
		text = "0"
	}
	return hash, text, err
}

// setField sets the call's field, in a new hash if hash is nil.
func setField(c *engine.Call, event string, hash *store.Hash, value string) {
	if hash == nil {
		hash = store.NewHash()
		c.Put(c.Args[1], hash)
	}
	hash.Set(c.Args[2], value, c.Config)
	collection.Changed(c, event, c.Args[1], hash, 1)
}
