package hashcmd

import (
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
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
	var names []string
	if hash.Volatile() > 0 || c.NotifiesFields() {
		names = namesIn(pairs)
		dropOverwritten(c, hash, names...)
	}
	before := hash.Len()
	for pair := range slices.Chunk(pairs, 2) {
		hash.Set(pair[0], pair[1], c.Config)
		hash.SetExpiry(pair[0], 0)
	}
	changedMany(c, "hset", hash, len(pairs)/2, names)
	if c.Spec.Name == "hmset" {
		c.Reply.OK()
	} else {
		c.Reply.Int(hash.Len() - before)
	}
	return nil
}

func del(c *engine.Call) error {
	hash, err := engine.WriteAs[*store.Hash](c, c.Args[1])
	if err != nil {
		return err
	}
	var names []string
	before := hash.Len()
	for _, name := range c.Args[2:] {
		if hash.Len() > 0 && !hiddenFromWrites(c, hash, name) && hash.Remove(name) && c.NotifiesFields() {
			names = append(names, name)
		}
	}
	removed := before - hash.Len()
	if c.Reply.Int(removed); removed > 0 {
		changedMany(c, "hdel", hash, removed, names)
	}
	return nil
}

func setNX(c *engine.Call) error {
	hash, err := engine.WriteAs[*store.Hash](c, c.Args[1])
	if err != nil {
		return err
	}
	hash = c.ExpireFields(c.Args[1], hash, c.Args[2])
	found := held(c, hash, c.Args[2])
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
	if propagated := setField(c, "hincrbyfloat", hash, sum); !propagated {
		propagateValue(c, hash, sum) // a replica's arithmetic might round differently
	}
	c.Reply.Bulk(sum)
	return nil
}

// counter returns the call's hash, or nil, and the value of its field, or 0.
func counter(c *engine.Call) (hash *store.Hash, text string, err error) {
	hash, err = engine.WriteAs[*store.Hash](c, c.Args[1])
	hash = c.ExpireFields(c.Args[1], hash, c.Args[2])
	text, found := hash.Get(c.Args[2])
	if !found || hiddenFromWrites(c, hash, c.Args[2]) {
		text = "0"
	}
	return hash, text, err
}

// setField sets the call's field, in a new hash if hash is nil. Where a replica
// might find a field that is hidden here, it propagates the value, and says so.
func setField(c *engine.Call, event string, hash *store.Hash, value string) (propagated bool) {
	hash = orNew(c, hash)
	mayHide := hash.Volatile() > 0 && c.Has(flavor.ValkeyFieldExpiry)
	dropOverwritten(c, hash, c.Args[2])
	hash.Set(c.Args[2], value, c.Config)
	if changed(c, event, hash, c.Args[2:3]...); mayHide {
		propagateValue(c, hash, value)
	}
	return mayHide
}

// propagateValue has the call's field set to a value, with the expiry that it has.
func propagateValue(c *engine.Call, hash *store.Hash, value string) {
	switch name, at := c.Args[2], hash.ExpireAt(c.Args[2]); {
	case c.Has(flavor.FloatsKeepTTL):
		propagateSetEx(c, keepExpiry, 0, name, value)
	case at == 0:
		c.Propagate("HSET", c.Args[1], name, value)
	case c.Has(flavor.ValkeyFieldExpiry):
		propagateSetEx(c, setExpiry, at, name, value)
	default:
		c.Propagate("HSET", c.Args[1], name, value)
		propagateExpiry(c, at, name) // which HSET takes away
	}
}

// changed records that some fields of the call's hash have changed, and deletes the key if none is left.
func changed(c *engine.Call, event string, hash *store.Hash, names ...string) {
	changedMany(c, event, hash, len(names), names)
}

// changedMany is changed for a caller who has the names only if they are to be notified.
func changedMany(c *engine.Call, event string, hash *store.Hash, count int, names []string) {
	key := c.Args[1]
	c.CountChanges(count)
	c.Invalidate(key)
	c.NotifyFields(event, key, names)
	c.DeleteIfEmpty(key, hash)
}
