// Package hashcmd has the commands on hashes.
package hashcmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/handler/collection"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Register binds the handlers.
func Register(e *engine.Engine) {
	sampler := collection.Sampler[*store.Hash, store.Field]{
		Name: nameOf, Option: "withvalues", Tidy: withoutExpired,
		WriteValue: func(w *resp.Writer, field store.Field) { w.Bulk(field.Value) },
	}
	scanner := collection.Scanner[*store.Hash, store.Field]{
		Name: nameOf, Value: func(_ *store.Hash, field store.Field) string { return field.Value },
		Hidden: func(c *engine.Call, hash *store.Hash, field store.Field) bool {
			return c.FieldExpired(hash, field.Name)
		},
	}
	e.Handle(map[string]engine.Handler{
		"hset": set, "hmset": set, "hsetnx": setNX, "hincrby": incrBy, "hincrbyfloat": incrByFloat,
		"hdel": del, "hlen": collection.Len[*store.Hash],
		"hget": reading(get), "hmget": reading(mget), "hexists": reading(exists), "hstrlen": reading(strlen),
		"hgetall": reading(listing(parts{names: true, values: true})),
		"hkeys":   reading(listing(parts{names: true})), "hvals": reading(listing(parts{values: true})),
		"hrandfield": sampler.Handle, "hscan": scanner.Handle,
		"hexpire": expire(engine.Seconds), "hpexpire": expire(engine.Milliseconds),
		"hexpireat": expire(engine.UnixSeconds), "hpexpireat": expire(engine.UnixMilliseconds),
		"httl": tellExpiry(engine.Seconds), "hpttl": tellExpiry(engine.Milliseconds),
		"hexpiretime": tellExpiry(engine.UnixSeconds), "hpexpiretime": tellExpiry(engine.UnixMilliseconds),
		"hpersist": persist, "hgetdel": getDel, "hgetex": getEx, "hsetex": setEx,
	})
}

func nameOf(field store.Field) string { return field.Name }
