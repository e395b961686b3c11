package engine

import (
	"math"
	"slices"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// The fields of a hash expire by the rules for keys: on key time, and only where
// the primary says so, which it does with HDEL. Everywhere else they are hidden.

// fieldsPerDeletion keeps one HDEL, and a turn of active expiry, short.
const fieldsPerDeletion = 1000

// FieldExpired reports whether the time of a hash's field has passed.
func (c *Call) FieldExpired(hash *store.Hash, name string) bool {
	at := hash.ExpireAt(name)
	return at != 0 && !c.Obeying() && c.Now() > at && !c.engine.importing()
}

// ExpiredFields returns all of a hash's fields whose time has passed.
func (c *Call) ExpiredFields(hash *store.Hash) []string {
	if hash.Volatile() == 0 {
		return nil
	}
	if names := hash.ExpiringBefore(c.Now(), hash.Len()); names != nil && c.FieldExpired(hash, names[0]) {
		return names
	}
	return nil // The session may be one that sees them all.
}

// ExpireFields deletes those of some fields whose time has passed, if this node
// may, which as Valkey it does not. It returns the hash, or nil if that has gone with them.
func (c *Call) ExpireFields(key string, hash *store.Hash, names ...string) *store.Hash {
	if hash.Volatile() == 0 || c.Has(flavor.ValkeyFieldExpiry) || !c.engine.deletesExpired(c.Spec.Flags.Any(command.Write)) {
		return hash
	}
	var due []string
	for _, name := range names {
		if c.FieldExpired(hash, name) {
			due = append(due, name)
		}
	}
	if due != nil {
		c.engine.expireFields(key, hash, due)
	}
	if hash.Len() == 0 {
		return nil
	}
	return hash
}

// CountExpiredFields adds to INFO's figure, for fields that a command has deleted itself.
func (c *Call) CountExpiredFields(n int) { c.engine.Stats.ExpiredFields += int64(n) }

func (e *Engine) expireFields(key string, hash *store.Hash, names []string) {
	e.Atomically(func() {
		e.Keyspace.Modify(key)
		names = slices.DeleteFunc(names, func(name string) bool { return !hash.Remove(name) })
		e.Stats.ExpiredFields += int64(len(names))
		e.Invalidate(key)
		e.Emit(Everywhere, append([]string{"HDEL", key}, names...)...)
		if e.Config.Flavor.Has(flavor.ValkeyFieldExpiry) {
			if e.Notify(config.NotifyExpired, "hexpired", key); hash.Len() == 0 {
				e.Emit(Everywhere, DeleteCommand(e.Config.LazyExpire), key)
			}
		} else {
			e.NotifyFields("hexpired", key, names)
		}
		e.DeleteIfEmpty(key, hash)
	})
}

// expireDueFields deletes a batch of fields. The end of the turn schedules the next.
func (e *Engine) expireDueFields() {
	if e.expiresActively() {
		e.Stats.FieldsExpiredUnasked += int64(e.expireFirstFields(fieldsPerDeletion))
	}
}

// ExpireLoadedFields has a primary delete the expired fields that a snapshot has brought, though active expiry is off.
func (e *Engine) ExpireLoadedFields() {
	if e.deletesExpired(false) {
		e.InEach(func() { e.expireFirstFields(math.MaxInt) })
	}
}

// expireFirstFields deletes up to limit fields of the current database, and returns how many.
func (e *Engine) expireFirstFields(limit int) (count int) {
	for count < limit {
		key, at := e.Keyspace.NextFieldToExpire()
		if at == 0 || e.Now() <= at {
			break
		}
		hash := e.Keyspace.Find(key).Value().(*store.Hash)
		due := hash.ExpiringBefore(e.Now(), min(limit-count, fieldsPerDeletion))
		count += max(len(due), 1)
		e.expireFields(key, hash, due)
		e.Keyspace.Settle()
	}
	return count
}
