// Package listcmd has the commands on lists.
package listcmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/handler/collection"
)

// The words, commands and keyspace events for each end.
var (
	ends        = collection.Ends{"left", "right"}
	popCommands = collection.Ends{"LPOP", "RPOP"}
	popEvents   = collection.Ends{"lpop", "rpop"}
	pushEvents  = collection.Ends{"lpush", "rpush"}
)

// Register binds the handlers.
func Register(e *engine.Engine) {
	popper := collection.Popper[*store.List]{Ends: ends, Commands: popCommands, One: popWithKey, Many: popMany}
	e.Handle(map[string]engine.Handler{
		"lpush": push(store.Head), "rpush": push(store.Tail),
		"lpushx": pushIfExists(store.Head), "rpushx": pushIfExists(store.Tail),
		"lpop": pop(store.Head), "rpop": pop(store.Tail),
		"blpop": popper.Blocking(store.Head), "brpop": popper.Blocking(store.Tail),
		"lmpop": popper.Multi, "blmpop": popper.BlockingMulti,
		"lmove": lmove, "blmove": blmove, "rpoplpush": rpoplpush, "brpoplpush": brpoplpush,
		"llen": collection.Len[*store.List], "lindex": index, "lrange": readRange, "lpos": position,
		"lset": set, "linsert": insert, "lrem": remove, "ltrim": trim,
	})
}
