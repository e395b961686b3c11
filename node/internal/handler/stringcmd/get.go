package stringcmd

import (
	"strconv"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

func get(c *engine.Call) error {
	_, err := replyWithValue(c)
	return err
}

// replyWithValue answers as GET does.
func replyWithValue(c *engine.Call) (*store.Entry, error) {
	entry, err := Checked(c.Read(c.Args[1]))
	if entry != nil {
		c.Reply.BulkBytes(entry.Bytes())
	} else {
		c.Reply.Null()
	}
	return entry, err
}

func mget(c *engine.Call) error {
	c.Reply.Array(len(c.Args) - 1)
	for _, key := range c.Args[1:] {
		if entry, _ := Checked(c.Read(key)); entry != nil && !c.Reply.Full() {
			c.Reply.BulkBytes(entry.Bytes())
		} else {
			c.Reply.Null()
		}
	}
	return nil
}

func getDel(c *engine.Call) error {
	entry, err := replyWithValue(c)
	if entry != nil {
		deleteKey(c, c.Args[1])
	}
	return err
}

func delIfEq(c *engine.Call) error {
	equal, err := holds(c, c.Args[1], c.Args[2])
	if !equal {
		c.Reply.Int(0)
		return err
	}
	deleteKey(c, c.Args[1])
	c.Reply.Int(1)
	return nil
}

func getEx(c *engine.Call) error {
	opts, err := parseOptions(c, 2)
	if err != nil {
		return err
	}
	at, expiryErr := opts.expireAt(c)
	if expiryErr != nil && c.Has(flavor.EarlyExpiryChecks) {
		return expiryErr
	}
	entry, err := replyWithValue(c)
	if entry == nil {
		return err
	}
	switch key := c.Args[1]; {
	case expiryErr != nil:
		return expiryErr
	case at != 0 && c.AlreadyPast(at):
		c.ExpireAtOnce(key)
	case at != 0:
		c.SetExpiry(key, at)
		c.Changed(config.NotifyGeneric, "expire", key)
		c.Propagate("PEXPIREAT", key, strconv.FormatInt(at, 10))
	case opts.lifetime == "persist" && entry.ExpireAt() != 0:
		c.SetExpiry(key, 0)
		c.Changed(config.NotifyGeneric, "persist", key)
		c.Propagate("PERSIST", key)
	}
	return nil
}

func deleteKey(c *engine.Call, key string) {
	if c.Delete(key) {
		c.Changed(config.NotifyGeneric, "del", key)
		c.Propagate("DEL", key)
	}
}
