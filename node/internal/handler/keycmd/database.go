package keycmd

import (
	"math"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// confined reports whether cluster mode keeps this version to database 0.
func confined(c *engine.Call) bool { return c.Config.ClusterEnabled && !c.Has(flavor.ClusterDatabases) }

func dbSize(c *engine.Call) error {
	c.Reply.Int(c.Keyspace().Visible())
	return nil
}

func flush(e *engine.Engine, c *engine.Call) error {
	if len(c.Args) > 2 || len(c.Args) == 2 && !c.Is(1, "sync") && !c.Is(1, "async") {
		return resp.ErrSyntax
	}
	if c.Spec.Name == "flushall" {
		c.CountChanges(e.Databases.Len())
		e.FlushAll()
	} else {
		c.CountChanges(e.Keyspace.Len())
		e.Replace(e.Databases.Without(e.Database()))
	}
	c.Propagate(c.Args...) // a replica may hold keys even if this node had none
	c.Reply.OK()
	return nil
}

func selectDB(c *engine.Call) error {
	database, err := c.DatabaseArg(1)
	switch {
	case database != 0 && confined(c):
		return resp.Error("ERR SELECT is not allowed in cluster mode")
	case err != nil:
		return err
	}
	c.Session.Database = database
	c.Reply.OK()
	return nil
}

func move(c *engine.Call) error {
	if confined(c) {
		return resp.Error("ERR MOVE is not allowed in cluster mode")
	}
	target, err := c.DatabaseArg(2)
	if err != nil {
		return err
	}
	if target == c.Session.Database {
		return errSameKey
	}
	key := c.Args[1]
	entry := c.Write(key)
	moves := entry != nil && !holds(c, target, key)
	if moves {
		value, at, access := entry.Value(), entry.ExpireAt(), entry.Access
		c.Delete(key)
		c.In(target, func() {
			c.Put(key, value).Access = access
			c.SetExpiry(key, at)
		})
		c.Changed(config.NotifyGeneric, "move_from", key)
		c.In(target, func() {
			c.Invalidate(key)
			c.Notify(config.NotifyGeneric, "move_to", key)
		})
	}
	c.Reply.Flag(moves)
	return nil
}

// holds reports whether a database has a key that is about to be written.
func holds(c *engine.Call, database int, key string) (held bool) {
	c.In(database, func() { held = c.Write(key) != nil })
	return held
}

func swapDB(e *engine.Engine, c *engine.Call) error {
	first, firstErr := c.IntBetween(1, math.MinInt32, math.MaxInt32)
	second, secondErr := c.IntBetween(2, math.MinInt32, math.MaxInt32)
	switch {
	case c.Config.ClusterEnabled:
		return resp.Error("ERR SWAPDB is not allowed in cluster mode")
	case firstErr != nil:
		return resp.Error("ERR invalid first DB index")
	case secondErr != nil:
		return resp.Error("ERR invalid second DB index")
	case c.CheckDatabase(int(first)) != nil || c.CheckDatabase(int(second)) != nil:
		return engine.ErrNoSuchDatabase
	}
	e.SwapDatabases(int(first), int(second))
	c.Dirty()
	c.Reply.OK()
	return nil
}
