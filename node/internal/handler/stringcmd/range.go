package stringcmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// bytesOf returns a string's bytes, and none for a missing key.
func bytesOf(entry *store.Entry) ([]byte, error) {
	entry, err := Checked(entry)
	if entry == nil {
		return nil, err
	}
	return entry.Bytes(), nil
}

func strlen(c *engine.Call) error {
	value, err := bytesOf(c.Read(c.Args[1]))
	c.Reply.Int(len(value))
	return err
}

func getRange(c *engine.Call) error {
	first, err := c.Int(2)
	if err != nil {
		return err
	}
	last, err := c.Int(3)
	if err != nil {
		return err
	}
	value, err := bytesOf(c.Read(c.Args[1]))
	if err != nil {
		return err
	}
	start, end := Span(first, last, int64(len(value)))
	c.Reply.BulkBytes(value[start:end])
	return nil
}

// Span turns an inclusive range, whose negative ends count from the back, into
// slice bounds. Unlike a list's range, one that ends before the front takes the
// first element.
func Span(first, last, length int64) (start, end int64) {
	if first < 0 && last < 0 && first > last {
		return 0, 0
	}
	if first < 0 {
		first = max(length+first, 0)
	}
	if last < 0 {
		last = max(length+last, 0)
	}
	if last = min(last, length-1); first > last {
		return 0, 0
	}
	return first, last + 1
}

func appendTo(c *engine.Call) error {
	value, err := bytesOf(c.Write(c.Args[1]))
	if err != nil {
		return err
	}
	return overwrite(c, "append", int64(len(value)), c.Args[2])
}

func setRange(c *engine.Call) error {
	offset, err := c.Int(2)
	if err != nil {
		return err
	}
	if offset < 0 {
		return resp.Error("ERR offset is out of range")
	}
	value, err := bytesOf(c.Write(c.Args[1]))
	if err != nil || c.Args[3] == "" {
		c.Reply.Int(len(value))
		return err
	}
	return overwrite(c, "setrange", offset, c.Args[3])
}

func overwrite(c *engine.Call, event string, offset int64, patch string) error {
	if err := CheckLength(c, offset, len(patch)); err != nil {
		return err
	}
	key := c.Args[1]
	value := c.Upsert(key).Extend(int(offset) + len(patch))
	copy(value[offset:], patch)
	c.Changed(config.NotifyString, event, key)
	c.Reply.Int(len(value))
	return nil
}
