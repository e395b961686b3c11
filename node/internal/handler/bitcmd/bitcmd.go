// Package bitcmd has the commands that treat a string as an array of bits.
package bitcmd

import (
	"math"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/handler/stringcmd"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Register binds the handlers.
func Register(e *engine.Engine) {
	e.Handle(map[string]engine.Handler{
		"getbit": getBit, "setbit": setBit, "bitcount": bitCount, "bitpos": bitPos, "bitop": bitOp,
		"bitfield": bitField, "bitfield_ro": bitField,
	})
}

// readBitmap returns nothing for a missing key.
func readBitmap(c *engine.Call, key string) (b bitmap, exists bool, err error) {
	entry, err := stringcmd.Checked(c.Read(key))
	if entry == nil {
		return nil, false, err
	}
	return entry.Bytes(), true, nil
}

// writeBitmap returns a string for changing, made long enough for so many bits.
func writeBitmap(c *engine.Call, key string, size int64) (b bitmap, grew bool, err error) {
	entry, err := stringcmd.Checked(c.Upsert(key))
	if err != nil {
		return nil, false, err
	}
	length := int((size + 7) / 8)
	grew = length > len(entry.Bytes())
	return entry.Extend(length), grew, nil
}

// parseOffset reads a position that counts in units of so many bits.
func parseOffset(c *engine.Call, text string, unit int64) (int64, error) {
	n, ok := number.ParseInt(text)
	if !ok || n < 0 || n > math.MaxInt64/2/unit || stringcmd.CheckLength(c, n*unit/8, 1) != nil {
		return 0, resp.Error("ERR bit offset is not an integer or out of range")
	}
	return n * unit, nil
}

func getBit(c *engine.Call) error {
	offset, err := parseOffset(c, c.Args[2], 1)
	if err != nil {
		return err
	}
	b, _, err := readBitmap(c, c.Args[1])
	c.Reply.Int(int(b.bit(offset)))
	return err
}

func setBit(c *engine.Call) error {
	offset, err := parseOffset(c, c.Args[2], 1)
	if err != nil {
		return err
	}
	bit, err := c.IntBetween(3, 0, 1)
	if err != nil {
		return resp.Error("ERR bit is not an integer or out of range")
	}
	b, grew, err := writeBitmap(c, c.Args[1], offset+1)
	if err != nil {
		return err
	}
	old := b.bit(offset)
	if b.setBit(offset, byte(bit)); grew || old != byte(bit) {
		c.Changed(config.NotifyString, "setbit", c.Args[1])
	}
	c.Reply.Int(int(old))
	return nil
}
