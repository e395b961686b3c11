package streamcmd

import (
	"math"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func length(c *engine.Call) error {
	s, err := readStream(c, c.Args[1])
	if s == nil {
		c.Reply.Int(0)
		return err
	}
	c.Reply.Int(s.Len())
	return nil
}

func rangeFrom(end store.End) engine.Handler {
	return func(c *engine.Call) error {
		lowText, highText := c.Args[2], c.Args[3]
		if end == store.Tail {
			lowText, highText = highText, lowText
		}
		low, high, err := parseRange(lowText, highText)
		count := int64(math.MaxInt64)
		for i := 4; i < len(c.Args) && err == nil; i += 2 {
			if !c.Is(i, "count") || i+1 == len(c.Args) {
				return resp.ErrSyntax
			}
			count, err = c.Int(i + 1)
		}
		if err != nil {
			return err
		}
		s, err := readStream(c, c.Args[1])
		switch {
		case s == nil:
			c.Reply.Array(0)
		case count <= 0:
			c.Reply.NullArray()
		default:
			writeEach(c.Reply, s.Range(low, high, end), count, writeEntry)
		}
		return err
	}
}
