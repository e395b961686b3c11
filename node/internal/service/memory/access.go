package memory

import (
	"time"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
)

// An entry's Access holds the second of its last use. Under an LFU policy it
// holds the minute of that use instead, above a logarithmic counter of uses.
const (
	counterBits = 8
	maxCounter  = 1<<counterBits - 1
	// A new key starts above zero, so that it has a chance to be used before it is evicted.
	newCounter = 5
)

// IdleSeconds returns how long ago an entry was used.
func IdleSeconds(e *engine.Engine, entry *store.Entry) int64 {
	if entry.Access == 0 { // it was loaded and has not been used since
		return (e.Now() - e.Started) / 1000
	}
	return max(e.Now()/1000-int64(entry.Access), 0)
}

// IdleAccess returns the Access of an entry that was last used that many seconds ago.
func IdleAccess(e *engine.Engine, seconds int64) uint32 { return uint32(max(e.Now()/1000-seconds, 1)) }

// FrequentAccess returns the Access of an entry with that LFU counter.
func FrequentAccess(e *engine.Engine, counter int) uint32 {
	return uint32(minute(e))<<counterBits | uint32(counter)
}

func minute(e *engine.Engine) uint16 { return uint16(e.Now() / time.Minute.Milliseconds()) }

// frequency returns the LFU counter, less one for each lfu-decay-time of disuse.
func frequency(e *engine.Engine, access uint32) int {
	if access == 0 {
		return newCounter
	}
	counter := int(access & maxCounter)
	if period := e.Config.LFUDecayTime; period > 0 {
		unused := time.Duration(minute(e)-uint16(access>>counterBits)) * time.Minute
		counter -= int(unused / period)
	}
	return max(counter, 0)
}

func touch(e *engine.Engine, access uint32, fresh bool) uint32 {
	if policy := e.Config.MaxMemoryPolicy; policy.LRM() && !fresh {
		return access
	} else if !policy.LFU() {
		return uint32(e.Lately() / 1000)
	}
	if fresh {
		return FrequentAccess(e, newCounter)
	}
	counter := frequency(e, access)
	odds := max(counter-newCounter, 0)*e.Config.LFULogFactor + 1
	if counter < maxCounter && e.Process.Random.Eviction.IntN(odds) == 0 {
		counter++
	}
	return FrequentAccess(e, counter)
}

// noteChange is what counts as a use under an LRM policy.
func noteChange(e *engine.Engine, key string) {
	if !e.Config.MaxMemoryPolicy.LRM() {
		return
	}
	if entry := e.Keyspace.Find(key); entry != nil {
		entry.Access = touch(e, entry.Access, true)
	}
}
