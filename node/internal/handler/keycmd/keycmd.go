// Package keycmd has the commands that work on keys of any type, and on the
// keyspace as a whole.
package keycmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
)

// Register binds the handlers.
func Register(e *engine.Engine) {
	e.Handle(map[string]engine.Handler{
		"del": del, "unlink": del, "exists": exists, "touch": touch, "type": typeOf,
		"rename": rename, "renamenx": rename, "copy": copyKey,
		"keys": keys, "scan": scanKeys, "randomkey": randomKey,
		"dbsize": dbSize, "flushall": e.With(flush), "flushdb": e.With(flush), "select": selectDB, "move": move, "swapdb": e.With(swapDB),
		"expire": expire(engine.Seconds), "pexpire": expire(engine.Milliseconds),
		"expireat": expire(engine.UnixSeconds), "pexpireat": expire(engine.UnixMilliseconds),
		"ttl": expiry(engine.Seconds), "pttl": expiry(engine.Milliseconds),
		"expiretime": expiry(engine.UnixSeconds), "pexpiretime": expiry(engine.UnixMilliseconds),
		"persist": persist,
	})
}
