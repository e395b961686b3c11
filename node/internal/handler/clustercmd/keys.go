package clustercmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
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
	c.Reply.Int(c.Keyspace().SlotLen(int(n)))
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
	left := min(wanted, int64(c.Keyspace().SlotLen(int(n))))
	c.Reply.Array(int(left))
	for key := range c.Keyspace().Slot(int(n)) {
		if left--; left < 0 {
			break
		}
		c.Reply.Bulk(key)
	}
	return nil
}
