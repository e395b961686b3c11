// Package hllcmd has the commands on HyperLogLogs.
package hllcmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/hll"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/handler/stringcmd"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Register binds the handlers.
func Register(e *engine.Engine) {
	e.Handle(map[string]engine.Handler{"pfadd": add, "pfcount": count, "pfmerge": merge})
}

const (
	errNotSketch resp.Error = "WRONGTYPE Key is not a valid HyperLogLog string value."
	errCorrupt   resp.Error = "INVALIDOBJ Corrupted HLL object detected"
)

// sketchOf returns nil for a missing key.
func sketchOf(entry *store.Entry) (hll.Sketch, error) {
	entry, err := stringcmd.Checked(entry)
	if entry == nil {
		return nil, err
	}
	if sketch := hll.Sketch(entry.Bytes()); sketch.Valid() {
		return sketch, nil
	}
	return nil, errNotSketch
}

func save(c *engine.Call, key string, sketch hll.Sketch) {
	entry := c.Keyspace().Modify(key)
	if entry == nil || c.Expired(entry) {
		entry = c.Upsert(key)
	}
	entry.Set(store.String(sketch))
	entry.Extend(0) // marks it as raw
	c.Changed(config.NotifyString, "pfadd", key)
}

func add(c *engine.Call) error {
	key := c.Args[1]
	sketch, err := sketchOf(c.Write(key))
	if err != nil {
		return err
	}
	changed := sketch == nil
	if sketch == nil {
		sketch = hll.New()
	}
	for _, element := range c.Args[2:] {
		raised, corrupt := sketch.Add(element, c.Config.HLLSparseMaxBytes)
		if changed = changed || raised; corrupt != nil {
			err = errCorrupt
			break
		}
	}
	if changed {
		save(c, key, sketch)
	}
	c.Reply.Flag(changed)
	return err
}

func count(c *engine.Call) error {
	if len(c.Args) == 2 {
		estimate, err := countOne(c, c.Args[1])
		c.Reply.Int64(estimate)
		return err
	}
	union, err := unionOfKeys(c)
	if err == nil {
		c.Reply.Int64(union.Estimate())
	}
	return err
}

// countOne keeps the estimate in the string, so this read can be a write too.
func countOne(c *engine.Call, key string) (int64, error) {
	sketch, err := sketchOf(c.Read(key))
	if sketch == nil {
		return 0, err
	}
	if estimate, fresh := sketch.Cached(); fresh {
		return estimate, nil
	}
	c.Keyspace().Modify(key)
	estimate, err := sketch.Refresh()
	if err != nil {
		return 0, errCorrupt
	}
	c.Dirty()
	c.Invalidate(key)
	return estimate, nil
}

func merge(c *engine.Call) error {
	union, err := unionOfKeys(c)
	if err != nil {
		return err
	}
	key, sketch := c.Args[1], hll.New()
	if entry := c.Write(key); entry != nil {
		sketch = entry.Bytes()
	}
	if sketch.Absorb(union, c.Config.HLLSparseMaxBytes) != nil {
		return errCorrupt
	}
	save(c, key, sketch)
	c.Reply.OK()
	return nil
}

func unionOfKeys(c *engine.Call) (*hll.Union, error) {
	union := &hll.Union{}
	for _, key := range c.Args[1:] {
		sketch, err := sketchOf(c.Read(key))
		if err != nil {
			return nil, err
		}
		if sketch != nil && union.Include(sketch) != nil {
			return nil, errCorrupt
		}
	}
	return union, nil
}
