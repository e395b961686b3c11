package keycmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

const errSameKey resp.Error = "ERR source and destination objects are the same"

// countKeys replies with the number of the arguments for which f holds.
func countKeys(c *engine.Call, f func(key string) bool) error {
	count := 0
	for _, key := range c.Args[1:] {
		if f(key) {
			count++
		}
	}
	c.Reply.Int(count)
	return nil
}

func del(c *engine.Call) error {
	return countKeys(c, func(key string) bool {
		deleted := c.Delete(key)
		if deleted {
			c.Changed(config.NotifyGeneric, "del", key)
		}
		return deleted
	})
}

func exists(c *engine.Call) error {
	return countKeys(c, func(key string) bool { return c.Inspect(key) != nil })
}

func touch(c *engine.Call) error {
	return countKeys(c, func(key string) bool { return c.Read(key) != nil })
}

func typeOf(c *engine.Call) error {
	if entry := c.Inspect(c.Args[1]); entry != nil {
		c.Reply.Simple(entry.Type().String())
	} else {
		c.Reply.Simple("none")
	}
	return nil
}

func rename(c *engine.Call) error {
	from, to := c.Args[1], c.Args[2]
	entry := c.Write(from)
	if entry == nil {
		return resp.ErrNoSuchKey
	}
	onlyIfFree := c.Spec.Name == "renamenx"
	moves := from != to && (!onlyIfFree || c.Write(to) == nil)
	if moves {
		value, at, access := entry.Value(), entry.ExpireAt(), entry.Access
		overwrite := c.Overwriting(to, entry.Type())
		c.Delete(from)
		c.Delete(to)
		c.Put(to, value).Access = access
		c.SetExpiry(to, at)
		c.Changed(config.NotifyGeneric, "rename_from", from)
		c.Changed(config.NotifyGeneric, "rename_to", to)
		overwrite.Notify()
	}
	if onlyIfFree {
		c.Reply.Flag(moves)
	} else {
		c.Reply.OK()
	}
	return nil
}

func copyKey(c *engine.Call) error {
	target, replace, err := parseCopy(c)
	if err != nil {
		return err
	}
	from, to := c.Args[1], c.Args[2]
	if from == to && target == c.Session.Database {
		return errSameKey
	}
	entry := c.Read(from)
	copies := entry != nil && (!holds(c, target, to) || replace)
	if copies {
		c.In(target, func() {
			overwrite := c.Overwriting(to, entry.Type())
			c.Delete(to)
			c.Put(to, entry.Value().Clone())
			c.SetExpiry(to, entry.ExpireAt())
			c.Changed(config.NotifyGeneric, "copy_to", to)
			overwrite.Notify()
		})
	}
	c.Reply.Flag(copies)
	return nil
}

func parseCopy(c *engine.Call) (target int, replace bool, err error) {
	target = c.Session.Database
	for i := 3; i < len(c.Args) && err == nil; i++ {
		switch {
		case c.Is(i, "replace"):
			replace = true
		case c.Is(i, "db") && i+1 < len(c.Args):
			i++
			if target, err = c.DatabaseArg(i); confined(c) && target > 0 && target < c.Config.Databases {
				err = nil // only where cluster mode leaves the number of databases alone
			}
		default:
			err = resp.ErrSyntax
		}
	}
	if err == nil && target != 0 && confined(c) {
		err = resp.Error("ERR Copying to another database is not allowed in cluster mode")
	}
	return target, replace, err
}
