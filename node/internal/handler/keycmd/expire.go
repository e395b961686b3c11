package keycmd

import (
	"strconv"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/handler/lifetime"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

func expire(unit engine.TimeUnit) engine.Handler {
	return func(c *engine.Call) error {
		only, err := lifetime.ParseConditions(c.Args[3:]...)
		if err != nil {
			return err
		}
		at, err := c.Expiry(2, unit)
		if err != nil {
			return err
		}
		key := c.Args[1]
		entry := c.Write(key)
		applies := entry != nil && only.Allow(entry.ExpireAt(), at)
		c.Reply.Flag(applies)
		switch {
		case !applies:
		case c.AlreadyPast(at):
			c.ExpireAtOnce(key)
		default:
			c.SetExpiry(key, max(at, 1)) // to the keyspace, 0 is never
			c.Changed(config.NotifyGeneric, "expire", key)
			c.Propagate(append([]string{"PEXPIREAT", key, strconv.FormatInt(at, 10)}, c.Args[3:]...)...)
		}
		return nil
	}
}

func expiry(unit engine.TimeUnit) engine.Handler {
	const missing, persistent = -2, -1
	return func(c *engine.Call) error {
		switch entry := c.Inspect(c.Args[1]); {
		case entry == nil:
			c.Reply.Int(missing)
		case entry.ExpireAt() == 0:
			c.Reply.Int(persistent)
		default:
			c.Reply.Int64(inUnit(entry.ExpireAt(), c.Now(), unit))
		}
		return nil
	}
}

func inUnit(at, now int64, unit engine.TimeUnit) int64 {
	if unit == engine.Seconds || unit == engine.Milliseconds {
		at = max(at-now, 0)
	}
	if unit == engine.Seconds || unit == engine.UnixSeconds {
		return at/1000 + at%1000/500
	}
	return at
}

func persist(c *engine.Call) error {
	key := c.Args[1]
	entry := c.Write(key)
	expires := entry != nil && entry.ExpireAt() != 0
	if expires {
		c.SetExpiry(key, 0)
		c.Changed(config.NotifyGeneric, "persist", key)
	}
	c.Reply.Flag(expires)
	return nil
}
