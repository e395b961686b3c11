package clustercmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
	"github.com/shardlab/shardlab/node/slot"
)

func keySlot(c *engine.Call) error {
	c.Reply.Int(slot.Of(c.Args[2]))
	return nil
}

func countKeysInSlot(c *engine.Call) error {
	n, err := c.Int(2)
	if err != nil {
		return err
	}
	if n < 0 || n >= slot.Count {
		return resp.Error("ERR Invalid slot")
	}
	c.Reply.Int(keysShownIn(c, int(n)))
	return nil
}

func getKeysInSlot(c *engine.Call) error {
	n, err := c.Int(2)
	if err != nil {
		return err
	}
	wanted, err := c.Int(3)
	if err != nil {
		return err
	}
	if n < 0 || n >= slot.Count || wanted < 0 {
		return resp.Error("ERR Invalid slot or number of keys")
	}
	left := min(wanted, int64(keysShownIn(c, int(n))))
	c.Reply.Array(int(left))
	for key := range c.Keyspace().Slot(int(n)) {
		if left--; left < 0 {
			break
		}
		c.Reply.Bulk(key)
	}
	return nil
}

// keysShownIn counts a slot's keys. Redis hides those of an import here too.
func keysShownIn(c *engine.Call, at int) int {
	if c.Has(flavor.PulledMigration) && c.Databases().Hidden().Contains(at) {
		return 0
	}
	return c.Keyspace().SlotLen(at)
}
