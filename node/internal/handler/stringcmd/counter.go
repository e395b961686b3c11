package stringcmd

import (
	"math"
	"strconv"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func incr(c *engine.Call) error { return add(c, 1) }

func decr(c *engine.Call) error { return add(c, -1) }

func incrBy(c *engine.Call) error {
	delta, err := c.Int(2)
	if err != nil {
		return err
	}
	return add(c, delta)
}

func decrBy(c *engine.Call) error {
	delta, err := c.Int(2)
	if err != nil {
		return err
	}
	if delta == math.MinInt64 {
		return resp.Error("ERR decrement would overflow")
	}
	return add(c, -delta)
}

func add(c *engine.Call, delta int64) error {
	key := c.Args[1]
	entry, err := Checked(c.Write(key))
	if err != nil {
		return err
	}
	sum := delta
	if entry == nil {
		entry = c.Upsert(key)
	} else if old, ok := number.ParseInt(entry.Bytes()); !ok {
		return resp.ErrNotInteger
	} else if sum, ok = number.Add(old, delta); !ok {
		return resp.Error("ERR increment or decrement would overflow")
	}
	entry.SetString(strconv.FormatInt(sum, 10))
	c.Changed(config.NotifyString, "incrby", key)
	c.Reply.Int64(sum)
	return nil
}

func incrByFloat(c *engine.Call) error {
	key, text := c.Args[1], "0"
	entry, err := Checked(c.Write(key))
	if err != nil {
		return err
	}
	if entry != nil {
		text = string(entry.Bytes())
	}
	old, oldOK := number.ParseExtended(text)
	delta, deltaOK := number.ParseExtended(c.Args[2])
	if !oldOK || !deltaOK {
		return resp.ErrNotFloat
	}
	sum, ok := old.Add(delta)
	if !ok {
		return resp.Error("ERR increment would produce NaN or Infinity")
	}
	c.UpsertString(key, sum)
	c.Changed(config.NotifyString, "incrbyfloat", key)
	c.Propagate("SET", key, sum, "KEEPTTL") // a replica's arithmetic might round differently
	c.Reply.Bulk(sum)
	return nil
}
