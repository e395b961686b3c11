// Package setcmd has the commands on sets.
package setcmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/handler/collection"
)

// Register binds the handlers.
func Register(e *engine.Engine) {
	itself := func(member string) string { return member }
	intersection, difference := collection.Intersection[*store.Set], collection.Difference[*store.Set]
	e.Handle(map[string]engine.Handler{
		"sadd": add, "srem": collection.Remove[*store.Set], "smove": move, "spop": pop,
		"scard": collection.Len[*store.Set], "sismember": isMember, "smismember": areMembers, "smembers": members,
		"srandmember": collection.Sampler[*store.Set, string]{Name: itself}.Handle,
		"sscan":       collection.Scanner[*store.Set, string]{Name: itself}.Handle,

		"sinter": replying(intersection), "sinterstore": storing(intersection), "sintercard": interCard,
		"sunion": replying(union), "sunionstore": storing(union),
		"sdiff": replying(difference), "sdiffstore": storing(difference),
	})
}
