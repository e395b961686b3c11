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
		Name: nameOf, Option: "withvalues",
		WriteValue: func(w *resp.Writer, field store.Field) { w.Bulk(field.Value) },
	}
	scanner := collection.Scanner[*store.Hash, store.Field]{
		Name: nameOf, Value: func(_ *store.Hash, field store.Field) string { return field.Value },
	}
	e.Handle(map[string]engine.Handler{
		"hset": set, "hmset": set, "hsetnx": setNX, "hincrby": incrBy, "hincrbyfloat": incrByFloat,
		"hdel": collection.Remove[*store.Hash], "hlen": collection.Len[*store.Hash],
		"hget": reading(get), "hmget": reading(mget), "hexists": reading(exists), "hstrlen": reading(strlen),
		"hgetall": reading(getAll), "hkeys": reading(keys), "hvals": reading(values),
		"hrandfield": sampler.Handle, "hscan": scanner.Handle,
	})
}

func nameOf(field store.Field) string { return field.Name }
