package zsetcmd

import (
	"math"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/handler/collection"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// AddOptions are the options of ZADD.
type AddOptions struct {
	NX, XX, GT, LT bool
	// CH counts the members that were updated too.
	CH   bool
	Incr bool
}

func (o *AddOptions) option(word string) *bool {
	switch strings.ToLower(word) {
	case "nx":
		return &o.NX
	case "xx":
		return &o.XX
	case "gt":
		return &o.GT
	case "lt":
		return &o.LT
	case "ch":
		return &o.CH
	case "incr":
		return &o.Incr
	}
	return nil
}

func (o *AddOptions) check(args int) error {
	switch {
	case args == 0 || args%2 != 0:
		return resp.ErrSyntax
	case o.NX && o.XX:
		return resp.Error("ERR XX and NX options at the same time are not compatible")
	case o.NX && (o.GT || o.LT) || o.GT && o.LT:
		return resp.Error("ERR GT, LT, and/or NX options at the same time are not compatible")
	case o.Incr && args > 2:
		return resp.Error("ERR INCR option supports a single increment-element pair")
	}
	return nil
}

// allows reports whether a member's score may go from old to next.
func (o *AddOptions) allows(exists bool, old, next float64) bool {
	if !exists {
		return !o.XX
	}
	return !o.NX && (!o.GT || next > old) && (!o.LT || next < old)
}

func add(c *engine.Call) error {
	opts, i := AddOptions{Incr: c.Spec.Name == "zincrby"}, 2
	for ; i < len(c.Args); i++ {
		option := opts.option(c.Args[i])
		if option == nil {
			break
		}
		*option = true
	}
	if err := opts.check(len(c.Args) - i); err != nil {
		return err
	}
	elements := make([]store.Scored, 0, (len(c.Args)-i)/2)
	for ; i < len(c.Args); i += 2 {
		score, err := c.Float(i)
		if err != nil {
			return err
		}
		elements = append(elements, store.Scored{Member: c.Args[i+1], Score: score})
	}
	return Add(c, opts, elements)
}

// Add does the work of ZADD on the call's first key, and replies.
func Add(c *engine.Call, opts AddOptions, elements []store.Scored) error {
	key := c.Args[1]
	zset, err := engine.WriteAs[*store.ZSet](c, key)
	if err != nil {
		return err
	}
	if zset == nil {
		if zset = store.NewZSet(); !opts.XX {
			c.Put(key, zset)
		}
	}
	if opts.Incr {
		return increment(c, zset, opts, elements[0])
	}
	zset.Expect(len(elements), c.Config)
	before, changed := zset.Len(), 0
	for _, element := range elements {
		old, exists := zset.Score(element.Member)
		if opts.allows(exists, old, element.Score) && (!exists || old != element.Score) {
			zset.Set(element.Member, element.Score, c.Config)
			changed++
		}
	}
	if changed > 0 {
		collection.Changed(c, "zadd", key, zset, changed)
	}
	if opts.CH {
		c.Reply.Int(changed)
	} else {
		c.Reply.Int(zset.Len() - before)
	}
	return nil
}

func increment(c *engine.Call, zset *store.ZSet, opts AddOptions, by store.Scored) error {
	old, exists := zset.Score(by.Member)
	sum := by.Score
	if exists {
		sum += old
	}
	if math.IsNaN(sum) && !opts.NX {
		return resp.Error("ERR resulting score is not a number (NaN)")
	}
	if !opts.allows(exists, old, sum) {
		c.Reply.Null()
		return nil
	}
	if !exists || sum != old {
		zset.Set(by.Member, sum, c.Config)
		collection.Changed(c, "zincr", c.Args[1], zset, 1)
	}
	c.Reply.Double(sum)
	return nil
}
