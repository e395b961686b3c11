package stringcmd

import (
	"math"
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// msetEx stores its keys even if their expiry has passed, unlike SET.
func msetEx(c *engine.Call) error {
	n, ok := number.ParseInt(c.Args[1])
	badCount, tooFew := resp.Error("ERR invalid numkeys value or out of range"), resp.ErrSyntax
	if c.Has(flavor.RedisConditions) {
		badCount, tooFew = "ERR invalid numkeys value", "ERR wrong number of key-value pairs"
	}
	if !ok || n < 1 || n > math.MaxInt32 {
		return badCount
	}
	if n > int64(len(c.Args)-2)/2 {
		return tooFew
	}
	pairs := c.Args[2 : 2+2*n]
	opts, err := parseOptions(c, 2+len(pairs))
	if err != nil {
		return err
	}
	at, err := opts.expireAt(c)
	if err != nil {
		return err
	}
	for pair := range slices.Chunk(pairs, 2) {
		if allowed, err := opts.allows(c, pair[0]); !allowed {
			c.Reply.Int(0)
			return err
		}
	}
	for pair := range slices.Chunk(pairs, 2) {
		key, value := pair[0], pair[1]
		if replace(c, key, value); opts.lifetime != "keepttl" {
			c.SetExpiry(key, at)
		}
		if at != 0 && c.Has(flavor.RedisConditions) {
			c.Notify(config.NotifyGeneric, "expire", key)
		}
		c.Changed(config.NotifyString, "set", key)
		if at != 0 && !c.Has(flavor.RedisConditions) {
			c.Notify(config.NotifyGeneric, "expire", key)
		}
	}
	if at != 0 {
		c.Propagate(slices.Concat([]string{"MSETEX", c.Args[1]}, pairs, []string{"PXAT", strconv.FormatInt(at, 10)})...)
	}
	c.Reply.Int(1)
	return nil
}
