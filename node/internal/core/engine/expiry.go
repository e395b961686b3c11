package engine

import (
	"time"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/process"
)

type activeExpiry struct {
	timer *process.Timer
	off   bool
	due   int64 // the expiry that the timer was set for
	// own has the keys, without their values, to which a writable replica's clients gave an expiry.
	own store.Databases
}

// expiryBatch is how many keys of a database may expire in one turn.
const expiryBatch = 2000

// Expired reports whether an entry's time has passed. For a session that is
// obeyed none has: the primary decides that, and says so with a deletion.
func (e *Engine) Expired(entry *store.Entry) bool {
	at := entry.ExpireAt()
	return at != 0 && !e.Obeying() && e.Now() > at && !e.importing()
}

// importing reports whether the running command comes from a tool that copies another
// server into this one. That server decides what has expired, as a primary would.
func (e *Engine) importing() bool {
	return e.Config.ImportMode && !e.replica && e.running != nil && e.running.Origin().Session.ImportSource
}

// Obeying reports whether the running command comes from the primary or the AOF.
func (e *Engine) Obeying() bool { return e.running != nil && e.running.Session.Kind.Obeyed() }

// AlreadyPast reports whether a key given this expiry should be deleted at once.
func (e *Engine) AlreadyPast(at int64) bool {
	return at <= e.Now() && !e.replica && !e.Obeying() && !e.Config.ImportMode
}

// ExpireAtOnce deletes a key that has been given an expiry that is AlreadyPast.
func (c *Call) ExpireAtOnce(key string) {
	if !c.Delete(key) {
		return
	}
	if c.Has(flavor.PastExpiryExpires) {
		c.engine.Stats.Expired++
		c.Changed(config.NotifyExpired, "expired", key)
	} else {
		c.Changed(config.NotifyGeneric, "del", key)
	}
	c.Propagate(DeleteCommand(c.Config.LazyExpire), key)
}

// unlessExpired returns the entry, or nil if it has expired. A replica, and a
// primary whose writes are paused or that is in import-mode, hide such a key without deleting it.
func (e *Engine) unlessExpired(key string, entry *store.Entry, forWrite bool) *store.Entry {
	if entry == nil || !e.Expired(entry) {
		return entry
	}
	if e.deletesExpired(forWrite) {
		e.expire(key)
	}
	return nil
}

func (e *Engine) deletesExpired(forWrite bool) bool {
	if e.replica {
		return forWrite && !e.Config.ReplicaReadOnly && !e.WritesPaused()
	}
	return (forWrite || !e.Config.ImportMode) && !e.WritesPaused()
}

func (e *Engine) expire(key string) {
	e.Stats.Expired++
	e.Discard(config.NotifyExpired, "expired", key, e.Config.LazyExpire)
	// The keys that a search comes across may be of any slots, so they make no transaction.
	if c := e.running; c != nil && c.Outer == nil && c.Spec.Flags.Any(command.TouchesArbitraryKeys) {
		e.commitEffects(c.Session)
	}
}

// SetActiveExpiry turns the deletion of keys that nobody asks for on or off.
func (e *Engine) SetActiveExpiry(on bool) { e.expiry.off = !on }

func (e *Engine) expiresActively() bool { return !e.replica && e.mayExpireUnasked() }

func (e *Engine) mayExpireUnasked() bool {
	return !e.expiry.off && !e.Config.ImportMode && !e.Loading && e.depth == 0 && !e.WritesPaused()
}

// nextExpiry returns when the first key or field of any database is for this node to delete, or 0.
func (e *Engine) nextExpiry() (due int64) {
	databases := e.Databases
	if e.replica {
		databases = &e.expiry.own
	}
	for _, keys := range databases.All() {
		if _, at := keys.NextFieldToExpire(); at != 0 && (due == 0 || at < due) {
			due = at
		}
		if _, entry := keys.NextToExpire(); entry != nil && (due == 0 || entry.ExpireAt() < due) {
			due = entry.ExpireAt()
		}
	}
	return due
}

func (e *Engine) scheduleExpiry() {
	due := e.nextExpiry()
	if due == 0 || e.expiry.timer.Pending() && e.expiry.due <= due || !e.mayExpireUnasked() {
		return
	}
	e.expiry.due = due
	// A little slack lets keys that are due close together share a turn.
	const slack = 5 * time.Millisecond
	e.expiry.timer.Reset(Millis(min(max(e.expiry.due-e.Now(), 0), 24*time.Hour.Milliseconds())) + slack)
}

func (e *Engine) onExpiryTimer() {
	if e.replica {
		e.expireOwn()
	} else {
		e.InEach(e.expireDue)
	}
}

// expireDue deletes a batch of the current database's keys. The end of the turn schedules the next.
func (e *Engine) expireDue() {
	defer e.expireDueFields()
	for range expiryBatch {
		key, entry := e.Keyspace.NextToExpire()
		if entry == nil || !e.expiresActively() || !e.Expired(entry) {
			return
		}
		e.Stats.ExpiredActively++
		e.expire(key)
	}
}
