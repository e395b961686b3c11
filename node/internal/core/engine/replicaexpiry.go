package engine

import "github.com/shardlab/shardlab/node/internal/data/store"

// A replica leaves expiry to its primary, which knows nothing of what clients
// write to a writable replica. So the replica notes the expiries that they set,
// and deletes those keys itself.

// SetExpiry sets when a key expires, in Unix milliseconds. 0 means never.
func (c *Call) SetExpiry(key string, at int64) {
	c.engine.Keyspace.SetExpiry(key, at)
	if c.engine.replica && at != 0 && !c.Obeying() {
		c.engine.noteOwnExpiry(key, at)
	}
}

func (e *Engine) noteOwnExpiry(key string, at int64) {
	notes := e.expiry.own.Open(e.database)
	notes.Insert(key, 0)
	notes.SetExpiry(key, at)
	notes.Settle()
}

// expireOwn deletes a batch of a replica's own keys. The end of the turn schedules the next.
func (e *Engine) expireOwn() {
	for database, notes := range e.expiry.own.All() {
		e.In(database, func() { e.expireNoted(notes) })
	}
}

func (e *Engine) expireNoted(notes *store.Keyspace) {
	for range expiryBatch {
		key, note := notes.NextToExpire()
		if note == nil || !e.mayExpireUnasked() || !e.Expired(note) {
			return
		}
		// Another expiry would be the primary's, which has taken the key over.
		if entry := e.Keyspace.Find(key); entry != nil && entry.ExpireAt() == note.ExpireAt() {
			e.Stats.ExpiredActively++
			e.expire(key)
		}
		notes.Delete(key)
	}
}
