// Package stringcmd has the commands on strings.
package stringcmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Register binds the handlers.
func Register(e *engine.Engine) {
	e.Handle(map[string]engine.Handler{
		"get": get, "mget": mget, "getdel": getDel, "getex": getEx,
		"set": set, "setnx": msetNX, "getset": getSet, "mset": mset, "msetnx": msetNX,
		"msetex": msetEx, "delifeq": delIfEq, "delex": delEx, "digest": digest, "increx": incrEx,
		"setex": setExpiring(engine.Seconds), "psetex": setExpiring(engine.Milliseconds),
		"incr": incr, "decr": decr, "incrby": incrBy, "decrby": decrBy, "incrbyfloat": incrByFloat,
		"strlen": strlen, "append": appendTo, "setrange": setRange, "getrange": getRange, "substr": getRange,
		"lcs": lcs,
	})
}

// Checked passes on the entry of a string, or nil, and refuses any other type.
func Checked(entry *store.Entry) (*store.Entry, error) {
	if entry != nil && entry.Type() != store.TypeString {
		return nil, resp.ErrWrongType
	}
	return entry, nil
}

// maxAllocation bounds what a short request can have a node allocate, whatever
// proto-max-bulk-len says and whoever sends it: running out of memory would end every node.
const maxAllocation = 4 << 30

// CheckLength refuses to grow a string to offset+length bytes if that is too long.
func CheckLength(c *engine.Call, offset int64, length int) error {
	if offset > maxAllocation-int64(length) || !c.Obeying() && offset > c.Config.ProtoMaxBulkLen-int64(length) {
		return resp.Error("ERR string exceeds maximum allowed size (proto-max-bulk-len)")
	}
	return nil
}
