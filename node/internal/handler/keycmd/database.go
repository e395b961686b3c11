package keycmd

import (
	"math"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// A node has database 0 alone, with cluster mode off too.
const errNoSuchDB resp.Error = "ERR DB index is out of range"

func checkDB(c *engine.Call, i int) error {
	db, err := c.IntBetween(i, math.MinInt32, math.MaxInt32)
	if err == nil && db != 0 {
		return errNoSuchDB
	}
	return err
}

func dbSize(c *engine.Call) error {
	c.Reply.Int(c.Keyspace().Len())
	return nil
}

func flush(e *engine.Engine, c *engine.Call) error {
	if len(c.Args) > 2 || len(c.Args) == 2 && !c.Is(1, "sync") && !c.Is(1, "async") {
		return resp.ErrSyntax
	}
	c.CountChanges(c.Keyspace().Len())
	e.Replace(store.NewKeyspace(e.Config.HashSeed))
	c.Propagate(c.Args...) // a replica may hold keys even if this node had none
	c.Reply.OK()
	return nil
}

func selectDB(c *engine.Call) error {
	err := checkDB(c, 1)
	if err == errNoSuchDB && c.Config.ClusterEnabled { //nolint:errorlint // it is never wrapped
		return resp.Error("ERR SELECT is not allowed in cluster mode")
	}
	c.Reply.OK()
	return err
}

func move(c *engine.Call) error {
	if c.Config.ClusterEnabled {
		return resp.Error("ERR MOVE is not allowed in cluster mode")
	}
	if err := checkDB(c, 2); err != nil {
		return err
	}
	return errSameKey
}

func swapDB(c *engine.Call) error {
	first, firstOK := number.ParseInt(c.Args[1])
	second, secondOK := number.ParseInt(c.Args[2])
	switch {
	case c.Config.ClusterEnabled:
		return resp.Error("ERR SWAPDB is not allowed in cluster mode")
	case !firstOK:
		return resp.Error("ERR invalid first DB index")
	case !secondOK:
		return resp.Error("ERR invalid second DB index")
	case first != 0 || second != 0:
		return errNoSuchDB
	}
	c.Reply.OK()
	return nil
}
