package bitcmd

import (
	"crypto/subtle"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// operator folds a source, which is no longer than the result, into the result.
type operator func(result, source []byte)

func and(result, source []byte) {
	for i, b := range source {
		result[i] &= b
	}
	clear(result[len(source):])
}

func or(result, source []byte) {
	for i, b := range source {
		result[i] |= b
	}
}

func xor(result, source []byte) { subtle.XORBytes(result, result, source) }

func bitOp(c *engine.Call) error {
	var combine operator
	switch {
	case c.Is(1, "and"):
		combine = and
	case c.Is(1, "or"):
		combine = or
	case c.Is(1, "xor"):
		combine = xor
	case !c.Is(1, "not"):
		return resp.ErrSyntax
	case len(c.Args) != 4:
		return resp.Error("ERR BITOP NOT must be called with a single source key.")
	}
	var sources []bitmap
	length := 0
	for _, key := range c.Args[3:] {
		source, _, err := readBitmap(c, key)
		if err != nil {
			return err
		}
		sources, length = append(sources, source), max(length, len(source))
	}

	result := make(store.String, length)
	copy(result, sources[0])
	for _, source := range sources[1:] {
		combine(result, source)
	}
	if c.Is(1, "not") {
		for i := range result {
			result[i] = ^result[i]
		}
	}
	if key := c.Args[2]; length > 0 {
		c.Put(key, result).Extend(0) // marks it as raw
		c.Changed(config.NotifyString, "set", key)
	} else if c.Delete(key) {
		c.Changed(config.NotifyGeneric, "del", key)
	}
	c.Reply.Int(length)
	return nil
}
