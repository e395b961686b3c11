// Package memory accounts for a node's memory, and evicts keys and clients to stay
// within its limits. Nodes share one heap, so a node's use is an estimate: that of its
// data, and a fixed amount for the rest.
package memory

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// baseline stands for an empty node.
const baseline = 128 << 10

type accountant struct {
	engine  *engine.Engine
	peak    int
	peakAt  int64
	evicted int64

	evictedClients int64
}

// Register turns on eviction, and binds MEMORY and OBJECT.
func Register(e *engine.Engine) {
	a := &accountant{engine: e}
	e.Hooks.Touch = func(access uint32, fresh bool) uint32 { return touch(e, access, fresh) }
	if e.Config.Flavor.Has(flavor.EvictionByWrites) {
		e.Hooks.KeyChanged.Add(func(key string) { noteChange(e, key) })
	}
	e.Hooks.MakeRoom = a.makeRoom
	// A lower limit takes effect without waiting for the next request.
	evictSoon := e.Process.NewTimer(e.Process.KeyClock, func() {
		if e.Config.MaxMemory > 0 && e.Busy == nil {
			a.makeRoom()
		}
	})
	e.OnConfigChange(func(before *config.Config) error {
		if e.Config.MaxMemory != before.MaxMemory {
			evictSoon.Reset(0)
		}
		return nil
	})
	e.AtTurnEnd(engine.Tidy, func() {
		if used := a.used(); used > a.peak {
			a.peak, a.peakAt = used, e.Lately()
		}
	})
	e.AtTurnEnd(engine.Tidy, a.evictClients)
	e.Hooks.StatsReset.Add(func() { a.evicted, a.evictedClients = 0, 0 })
	e.AddInfo("memory", a.info)
	e.AddInfo("stats", func(i *engine.Info) {
		i.Int64("evicted_keys", a.evicted)
		i.Int64("evicted_clients", a.evictedClients)
	})
	e.Handle(map[string]engine.Handler{
		"memory|usage": usage, "memory|stats": a.stats, "memory|doctor": a.doctor,
		"memory|malloc-stats": mallocStats, "memory|purge": purge,
		"object|encoding": object(encoding), "object|refcount": object(refCount),
		"object|idletime": object(a.idleTime), "object|freq": object(a.freq),
	})
}

func (a *accountant) used() int { return baseline + a.engine.Databases.Size() }

func (a *accountant) makeRoom() bool {
	e := a.engine
	// A replica follows its primary's evictions, and a pause must not move the offset.
	if e.Loading || e.WritesPaused() || e.IsReplica() && e.Config.ReplicaIgnoreMaxMemory {
		return true
	}
	for int64(a.used()) > e.Config.MaxMemory {
		if e.Config.ImportMode && !e.IsReplica() {
			return false // The source decides what goes.
		}
		database, key, ok := victim(e)
		if !ok {
			return false
		}
		a.evicted++
		e.In(database, func() { e.Discard(config.NotifyEvicted, "evicted", key, e.Config.LazyEviction) })
	}
	return true
}

// victim chooses the key to evict. LRU and LFU take the worst of a few random keys.
func victim(e *engine.Engine) (database int, key string, ok bool) {
	policy, samples := e.Config.MaxMemoryPolicy, e.Config.MaxMemorySamples
	switch policy {
	case config.NoEviction:
		return 0, "", false
	case config.VolatileTTL:
		return nextToExpire(e.Databases)
	case config.VolatileRandom, config.AllKeysRandom:
		samples = 1
	}
	worst := int64(-1)
	for range samples {
		number, candidate, entry := sample(e)
		if entry == nil {
			return 0, "", false
		}
		disuse := IdleSeconds(e, entry)
		if policy.LFU() {
			disuse = int64(maxCounter - frequency(e, entry.Access))
		}
		if disuse > worst {
			database, key, worst = number, candidate, disuse
		}
	}
	return database, key, true
}

func nextToExpire(databases *store.Databases) (database int, key string, ok bool) {
	var due int64
	for number, keys := range databases.All() {
		if next, entry := keys.NextToExpire(); entry != nil && (!ok || entry.ExpireAt() < due) {
			database, key, due, ok = number, next, entry.ExpireAt(), true
		}
	}
	return database, key, ok
}

// sample draws one of the keys that the policy may evict, each as likely as any other.
func sample(e *engine.Engine) (database int, key string, entry *store.Entry) {
	count, draw, random := (*store.Keyspace).Visible, (*store.Keyspace).Random, e.Process.Random.Eviction
	if e.Config.MaxMemoryPolicy.Volatile() {
		count, draw = (*store.Keyspace).Volatile, (*store.Keyspace).RandomVolatile
	}
	var chosen *store.Keyspace
	seen := 0
	for number, keys := range e.Databases.All() {
		candidates := count(keys)
		if seen += candidates; candidates > 0 && (chosen == nil || random.IntN(seen) < candidates) {
			database, chosen = number, keys
		}
	}
	if chosen != nil {
		key, entry = draw(chosen, random)
	}
	return database, key, entry
}
