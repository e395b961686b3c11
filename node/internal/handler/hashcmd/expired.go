package hashcmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
)

// This is how commands treat a field whose time has passed, and which has yet to be deleted.
// Redis deletes one that is read, but writes to it as to any other. Valkey hides it from every command.

// live returns a field's value, unless it is missing or has expired.
func live(c *engine.Call, hash *store.Hash, name string) (value string, found bool) {
	if c.FieldExpired(hash, name) {
		return "", false
	}
	return hash.Get(name)
}

// held reports whether a command that changes a field, and does not read it, finds it.
func held(c *engine.Call, hash *store.Hash, name string) bool {
	_, found := hash.Get(name)
	return found && !hiddenFromWrites(c, hash, name)
}

func hiddenFromWrites(c *engine.Call, hash *store.Hash, name string) bool {
	return c.FieldExpired(hash, name) && c.Has(flavor.ValkeyFieldExpiry)
}

// dropOverwritten deletes those of some fields that are hidden and about to be set, and returns them.
// A replica need not be told, so long as it gets the new values whole.
func dropOverwritten(c *engine.Call, hash *store.Hash, names ...string) (dropped []string) {
	for _, name := range names {
		if hiddenFromWrites(c, hash, name) && hash.Remove(name) {
			dropped = append(dropped, name)
		}
	}
	if dropped != nil {
		c.CountExpiredFields(len(dropped))
		c.NotifyFields("hexpired", c.Args[1], dropped)
	}
	return dropped
}

// withoutExpired returns the hash to draw fields from, which may be a copy.
func withoutExpired(c *engine.Call, hash *store.Hash) *store.Hash {
	names := c.ExpiredFields(hash)
	if names == nil || !c.Has(flavor.ValkeyFieldExpiry) {
		return c.ExpireFields(c.Args[1], hash, names...)
	}
	rest := hash.Clone().(*store.Hash)
	for _, name := range names {
		rest.Remove(name)
	}
	return rest
}
