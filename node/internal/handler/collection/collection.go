// Package collection has what the commands on hashes, lists, sets and sorted sets share.
package collection

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Changed records that a command changed n elements of a value, and deletes the
// key if none is left.
func Changed(c *engine.Call, event, key string, value store.Value, n int) {
	c.Changed(classOf(value), event, key)
	c.CountChanges(n - 1) // save points count elements
	c.DeleteIfEmpty(key, value)
}

func classOf(value store.Value) config.KeyspaceEvents {
	return [...]config.KeyspaceEvents{
		store.TypeList: config.NotifyList, store.TypeSet: config.NotifySet,
		store.TypeZSet: config.NotifyZSet, store.TypeHash: config.NotifyHash,
	}[value.Type()]
}

// Store puts a command's result under a key, or deletes the key if the result is
// empty, and replies with its length.
func Store(c *engine.Call, event, key string, result store.Value) {
	if result.Len() > 0 {
		c.Overwriting(key, result.Type()).Notify()
		c.Put(key, result)
		Changed(c, event, key, result, 1)
	} else if c.Delete(key) {
		c.Changed(config.NotifyGeneric, "del", key)
	}
	c.Reply.Int(result.Len())
}

// Len is the handler of HLEN, LLEN, SCARD and ZCARD.
func Len[V store.Value](c *engine.Call) error {
	value, err := engine.ReadAs[V](c, c.Args[1])
	c.Reply.Int(value.Len())
	return err
}

// Removable is a collection whose elements are removed by name.
type Removable interface {
	store.Value
	Remove(name string) bool
}

// Remove is the handler of SREM and ZREM.
func Remove[V Removable](c *engine.Call) error {
	key, removed := c.Args[1], 0
	value, err := engine.WriteAs[V](c, key)
	if err != nil {
		return err
	}
	for _, name := range c.Args[2:] {
		if value.Len() > 0 && value.Remove(name) {
			removed++
		}
	}
	if removed > 0 {
		Changed(c, c.Spec.Name, key, value, removed)
	}
	c.Reply.Int(removed)
	return nil
}

// Pairs starts a reply of n pairs. RESP3 nests them, and RESP2 runs them together.
func Pairs(w *resp.Writer, n int) {
	if w.RESP3 {
		w.Array(n)
	} else {
		w.Array(2 * n)
	}
}

// Pair starts one of the pairs that Pairs announced.
func Pair(w *resp.Writer) {
	if w.RESP3 {
		w.Array(2)
	}
}
