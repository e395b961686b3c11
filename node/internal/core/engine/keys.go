package engine

import (
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Read returns a key's entry for reading, or nil. It counts as a use of the key,
// and as a hit or a miss.
func (e *Engine) Read(key string) *store.Entry {
	entry := e.Inspect(key)
	if entry != nil {
		e.touch(entry, false)
	}
	return entry
}

// Inspect is Read that does not count as a use, for commands such as TTL.
func (e *Engine) Inspect(key string) *store.Entry {
	entry := e.InspectQuietly(key)
	if entry == nil {
		e.Notify(config.NotifyKeyMiss, "keymiss", key)
	}
	return entry
}

// InspectQuietly is Inspect that notifies nobody of a miss, for OBJECT.
func (e *Engine) InspectQuietly(key string) *store.Entry {
	entry := e.Peek(key)
	if entry == nil {
		e.Stats.Misses++
		return nil
	}
	e.Stats.Hits++
	return entry
}

// Peek is Read that leaves no trace.
func (e *Engine) Peek(key string) *store.Entry {
	return e.unlessExpired(key, e.Keyspace.Find(key), false)
}

// Write returns a key's entry for changing, or nil. Call Changed after a change.
func (e *Engine) Write(key string) *store.Entry {
	entry := e.unlessExpired(key, e.Keyspace.Modify(key), true)
	if entry != nil {
		e.touch(entry, false)
	}
	return entry
}

// Upsert is Write that adds a missing key, holding an empty string.
func (e *Engine) Upsert(key string) *store.Entry {
	const roomToCount = len("9999999")
	return e.upsert(key, roomToCount)
}

// UpsertString stores a copy of a string under a key, which keeps its expiry.
func (e *Engine) UpsertString(key, value string) *store.Entry {
	entry := e.upsert(key, len(value))
	if c := e.running; len(value) >= store.Huge && c != nil && c.raw != "" && len(value) > len(c.raw)/2 {
		entry.ShareString(value) // which is most of its request
	} else {
		entry.SetString(value)
	}
	return entry
}

func (e *Engine) upsert(key string, room int) *store.Entry {
	entry, added := e.Keyspace.Insert(key, room)
	if !added && e.unlessExpired(key, entry, true) == nil {
		e.Keyspace.Delete(key) // a replica only hides an expired key
		entry, added = e.Keyspace.Insert(key, room)
	}
	e.touch(entry, added)
	if added {
		e.Notify(config.NotifyNew, "new", key)
	}
	return entry
}

// Put stores a value under a key, replacing its old value and expiry.
func (e *Engine) Put(key string, value store.Value) *store.Entry {
	text, _ := value.(store.String)
	entry := e.upsert(key, len(text))
	entry.Set(value)
	if entry.ExpireAt() != 0 {
		e.Keyspace.SetExpiry(key, 0)
	}
	return entry
}

// Delete removes a key, and reports whether there was one. Call Changed if so.
func (e *Engine) Delete(key string) bool {
	return e.unlessExpired(key, e.Keyspace.Find(key), true) != nil && e.Keyspace.Delete(key)
}

// ReadAs is Read for a type such as *store.Hash. It returns nil for a missing
// key, and WRONGTYPE for a key of another type.
func ReadAs[V store.Value](c *Call, key string) (V, error) { return valueAs[V](c.Read(key)) }

// WriteAs is Write for a type such as *store.Hash.
func WriteAs[V store.Value](c *Call, key string) (V, error) { return valueAs[V](c.Write(key)) }

// UpsertAs is WriteAs that stores a new value under a missing key. The caller
// must not leave that value empty.
func UpsertAs[V store.Value](c *Call, key string, create func() V) (V, error) {
	if entry := c.Write(key); entry != nil {
		return valueAs[V](entry)
	}
	value := create()
	c.Put(key, value)
	return value, nil
}

func valueAs[V store.Value](entry *store.Entry) (value V, err error) {
	if entry == nil {
		return value, nil
	}
	value, ok := entry.Value().(V)
	if !ok {
		return value, resp.ErrWrongType
	}
	return value, nil
}

// Changed records a change to a key: the command will be propagated, watchers,
// trackers and blocked clients hear of it, and the event is notified.
func (e *Engine) Changed(class config.KeyspaceEvents, event, key string) {
	e.Stats.Changes++
	e.Invalidate(key)
	e.Notify(class, event, key)
}

// DeleteIfEmpty removes a collection that has lost its last element. Call it after Changed.
func (e *Engine) DeleteIfEmpty(key string, value store.Value) {
	if value.Len() == 0 {
		e.Keyspace.Delete(key)
		e.Notify(config.NotifyGeneric, "del", key)
	}
}

// Invalidate tells watchers, trackers and blocked clients that a key has changed.
func (e *Engine) Invalidate(key string) {
	e.spoilWatchers(key)
	e.Wake(key)
	e.Hooks.KeyChanged.Tell(key)
}

// Notify publishes a keyspace notification, if its class is turned on.
func (e *Engine) Notify(class config.KeyspaceEvents, event, key string) {
	if e.Config.NotifyKeyspaceEvents.Has(class) && e.Hooks.Notify != nil {
		e.Hooks.Notify(event, key)
	}
}

// Discard deletes a key of the node's own accord, as expiry, eviction and the
// loss of a slot do, and propagates that as [DeleteCommand] says.
func (e *Engine) Discard(class config.KeyspaceEvents, event, key string, lazy bool) {
	e.Atomically(func() {
		e.Keyspace.Delete(key)
		e.Invalidate(key)
		e.Notify(class, event, key)
		e.Emit(Everywhere, DeleteCommand(lazy), key)
	})
}

// DiscardSlot is Discard for the keys of a slot in all databases, and returns how many there were.
func (e *Engine) DiscardSlot(slot int, class config.KeyspaceEvents) (count int) {
	e.InEach(func() {
		var keys []string
		for key := range e.Keyspace.Slot(slot) {
			keys = append(keys, key)
		}
		for _, key := range keys {
			e.Discard(class, "del", key, e.Config.LazyServerDel)
		}
		count += len(keys)
	})
	return count
}

// DeleteCommand returns the command as which a deletion is propagated, given
// the lazyfree- directive for its cause.
func DeleteCommand(lazy bool) string {
	if lazy {
		return "UNLINK"
	}
	return "DEL"
}

func (e *Engine) touch(entry *store.Entry, fresh bool) {
	c := e.running
	if e.Hooks.Touch != nil && (fresh || c == nil || !c.Session.NoTouch || c.Spec.Name == "touch") {
		entry.Access = e.Hooks.Touch(entry.Access, fresh)
	}
}
