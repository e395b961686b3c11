package engine

import (
	"cmp"
	"context"
	"math/rand/v2"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// This is all that a handler can reach of its node through a Call.

// Table returns the commands of the node's version.
func (c *Call) Table() *command.Table { return c.engine.Table }

// Has reports whether the node's version has a feature.
func (c *Call) Has(feature flavor.Feature) bool { return c.Config.Flavor.Has(feature) }

// HasOption reports whether, in the node's version, this command takes an option, named in lower case.
func (c *Call) HasOption(name string) bool { return c.Config.Flavor.HasOption(c.Spec.Name, name) }

// Keyspace returns the raw data of the current database, to which expiry has not been applied.
func (c *Call) Keyspace() *store.Keyspace { return c.engine.Keyspace }

// Encoding returns the name that the node's version has for the form of a value.
func (c *Call) Encoding(entry *store.Entry) string {
	if name := entry.Encoding(); name != "listpack" || c.Has(flavor.ListpackCollections) {
		return name
	}
	return cmp.Or(map[store.Type]string{store.TypeList: "quicklist", store.TypeSet: "hashtable"}[entry.Type()], "listpack")
}

// Read is [Engine.Read].
func (c *Call) Read(key string) *store.Entry { return c.engine.Read(key) }

// Inspect is [Engine.Inspect].
func (c *Call) Inspect(key string) *store.Entry { return c.engine.Inspect(key) }

// InspectQuietly is [Engine.InspectQuietly].
func (c *Call) InspectQuietly(key string) *store.Entry { return c.engine.InspectQuietly(key) }

// Peek is [Engine.Peek].
func (c *Call) Peek(key string) *store.Entry { return c.engine.Peek(key) }

// Write is [Engine.Write].
func (c *Call) Write(key string) *store.Entry { return c.engine.Write(key) }

// Upsert is [Engine.Upsert].
func (c *Call) Upsert(key string) *store.Entry { return c.engine.Upsert(key) }

// UpsertString is [Engine.UpsertString].
func (c *Call) UpsertString(key, value string) *store.Entry { return c.engine.UpsertString(key, value) }

// Put is [Engine.Put].
func (c *Call) Put(key string, value store.Value) *store.Entry { return c.engine.Put(key, value) }

// Delete is [Engine.Delete].
func (c *Call) Delete(key string) bool { return c.engine.Delete(key) }

// DeleteIfEmpty is [Engine.DeleteIfEmpty].
func (c *Call) DeleteIfEmpty(key string, value store.Value) { c.engine.DeleteIfEmpty(key, value) }

// Changed is [Engine.Changed].
func (c *Call) Changed(class config.KeyspaceEvents, event, key string) {
	c.engine.Changed(class, event, key)
}

// Invalidate is [Engine.Invalidate].
func (c *Call) Invalidate(key string) { c.engine.Invalidate(key) }

// Notify is [Engine.Notify].
func (c *Call) Notify(class config.KeyspaceEvents, event, key string) {
	c.engine.Notify(class, event, key)
}

// Wake is [Engine.Wake].
func (c *Call) Wake(key string) { c.engine.Wake(key) }

// Dirty is [Engine.Dirty].
func (c *Call) Dirty() { c.engine.Dirty() }

// CountChanges adds to the changes that save points count.
func (c *Call) CountChanges(n int) { c.engine.Stats.Changes += int64(n) }

// Emit is [Engine.Emit].
func (c *Call) Emit(to Destination, args ...string) { c.engine.Emit(to, args...) }

// Now is [Engine.Now].
func (c *Call) Now() int64 { return c.engine.Now() }

// Expired is [Engine.Expired].
func (c *Call) Expired(entry *store.Entry) bool { return c.engine.Expired(entry) }

// AlreadyPast is [Engine.AlreadyPast].
func (c *Call) AlreadyPast(at int64) bool { return c.engine.AlreadyPast(at) }

// Obeying is [Engine.Obeying].
func (c *Call) Obeying() bool { return c.engine.Obeying() }

// IsReplica is [Engine.IsReplica].
func (c *Call) IsReplica() bool { return c.engine.IsReplica() }

// Random returns the node's source of chance for commands.
func (c *Call) Random() *rand.Rand { return c.engine.Process.Random.Commands }

// Context ends when the node does. Work that may take long must heed it.
func (c *Call) Context() context.Context { return c.engine.Process.Context() }

// Logf writes a line to the node's log.
func (c *Call) Logf(level config.LogLevel, format string, args ...any) {
	c.engine.Process.Logf(level, format, args...)
}
