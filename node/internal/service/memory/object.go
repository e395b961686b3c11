package memory

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

const policyNote = " Please note that when switching between policies at runtime LRU and LFU data will take some time to adjust."

func object(describe func(*engine.Call, *store.Entry) error) engine.Handler {
	return func(c *engine.Call) error {
		if entry := c.InspectQuietly(c.Args[2]); entry != nil {
			return describe(c, entry)
		}
		c.Reply.Null()
		return nil
	}
}

func encoding(c *engine.Call, entry *store.Entry) error {
	c.Reply.Bulk(c.Encoding(entry))
	return nil
}

// refCount is always 1, as no value is shared between keys.
func refCount(c *engine.Call, _ *store.Entry) error {
	c.Reply.Int(1)
	return nil
}

func (a *accountant) idleTime(c *engine.Call, entry *store.Entry) error {
	if c.Config.MaxMemoryPolicy.LFU() {
		return resp.Error("ERR An LFU maxmemory policy is selected, idle time not tracked." + policyNote)
	}
	c.Reply.Int64(IdleSeconds(a.engine, entry))
	return nil
}

func (a *accountant) freq(c *engine.Call, entry *store.Entry) error {
	if !c.Config.MaxMemoryPolicy.LFU() {
		return resp.Error("ERR An LFU maxmemory policy is not selected, access frequency not tracked." + policyNote)
	}
	c.Reply.Int(frequency(a.engine, entry.Access))
	return nil
}

func usage(c *engine.Call) error {
	// Sizes are kept up to date, so SAMPLES is checked and not needed.
	for i := 3; i < len(c.Args); i += 2 {
		if !c.Is(i, "samples") || i+1 == len(c.Args) {
			return resp.ErrSyntax
		}
		if samples, err := c.Int(i + 1); err != nil {
			return err
		} else if samples < 0 {
			return resp.ErrSyntax
		}
	}
	if entry := c.Keyspace().Find(c.Args[2]); entry != nil {
		c.Reply.Int(len(c.Args[2]) + entry.Size())
	} else {
		c.Reply.Null()
	}
	return nil
}
