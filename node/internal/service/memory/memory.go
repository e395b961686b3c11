// Package memory accounts for a node's memory, and evicts keys and clients to stay
// within its limits. Nodes share one heap, so a node's use is an estimate: that of its
// data, and a fixed amount for the rest.
package memory

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// baseline stands for an empty node.
const baseline = 128 << 10

type accountant struct {
	engine  *engine.Engine
	peak    int
	evicted int64

	evictedClients int64
}

// Register turns on eviction, and binds MEMORY and OBJECT.
func Register(e *engine.Engine) {
	a := &accountant{engine: e}
	e.Hooks.Touch = func(access uint32, fresh bool) uint32 { return touch(e, access, fresh) }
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
	e.AtTurnEnd(engine.Tidy, func() { a.peak = max(a.peak, a.used()) })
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

func (a *accountant) used() int { return baseline + a.engine.Keyspace.Size() }

func (a *accountant) makeRoom() bool {
	e := a.engine
	// A replica follows its primary's evictions, and a pause must not move the offset.
	if e.Loading || e.WritesPaused() || e.IsReplica() && e.Config.ReplicaIgnoreMaxMemory {
		return true
	}
	for int64(a.used()) > e.Config.MaxMemory {
		key, ok := victim(e)
		if !ok {
			return false
		}
		a.evicted++
		e.Discard(config.NotifyEvicted, "evicted", key, e.Config.LazyEviction)
	}
	return true
}

// victim chooses the key to evict. LRU and LFU take the worst of a few random keys.
func victim(e *engine.Engine) (key string, ok bool) {
	policy, sample, samples := e.Config.MaxMemoryPolicy, e.Keyspace.Random, e.Config.MaxMemorySamples
	if policy.Volatile() {
		sample = e.Keyspace.RandomVolatile
	}
	switch policy {
	case config.NoEviction:
		return "", false
	case config.VolatileTTL:
		key, entry := e.Keyspace.NextToExpire()
		return key, entry != nil
	case config.VolatileRandom, config.AllKeysRandom:
		samples = 1
	}
	worst := int64(-1)
	for range samples {
		candidate, entry := sample(e.Process.Random.Eviction)
		if entry == nil {
			return "", false
		}
		disuse := IdleSeconds(e, entry)
		if policy.LFU() {
			disuse = int64(maxCounter - frequency(e, entry.Access))
		}
		if disuse > worst {
			key, worst = candidate, disuse
		}
	}
	return key, true
}
