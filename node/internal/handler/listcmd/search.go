package listcmd

import (
	"cmp"
	"math"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/handler/collection"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func insert(c *engine.Call) error {
	key, pivot, after := c.Args[1], c.Args[3], c.Is(2, "after")
	if !after && !c.Is(2, "before") {
		return resp.ErrSyntax
	}
	list, err := engine.WriteAs[*store.List](c, key)
	if list == nil {
		c.Reply.Int(0)
		return err
	}
	for at, element := range list.From(store.Head) {
		if element != pivot {
			continue
		}
		if after {
			at++
		}
		list.Insert(at, c.Args[4], c.Config)
		collection.Changed(c, "linsert", key, list, 1)
		c.Reply.Int(list.Len())
		return nil
	}
	c.Reply.Int(-1)
	return nil
}

func remove(c *engine.Call) error {
	from, count, err := parseDirected(c, 2)
	if c.Args[2] == lowest && !c.Has(flavor.BoundedRemovals) {
		from, count, err = store.Tail, 0, nil
	}
	if err != nil {
		return err
	}
	list, err := engine.WriteAs[*store.List](c, c.Args[1])
	if list == nil {
		c.Reply.Int(0)
		return err
	}
	removed := list.Remove(c.Args[3], from, cmp.Or(collection.AtMost(count, list.Len()), list.Len()), c.Config)
	if removed > 0 {
		collection.Changed(c, "lrem", c.Args[1], list, removed)
	}
	c.Reply.Int(removed)
	return nil
}

// lowest is the count that has no negation.
const lowest = "-9223372036854775808"

// parseDirected parses argument i as a count whose sign says which end to start from.
func parseDirected(c *engine.Call, i int) (from store.End, count int64, err error) {
	count, err = c.IntBetween(i, -math.MaxInt64, math.MaxInt64)
	if count < 0 {
		return store.Tail, -count, err
	}
	return store.Head, count, err
}

// search is the options of LPOS. A count or a maxLen of 0 sets no bound.
type search struct {
	from                store.End
	rank, count, maxLen int64
	wantsArray          bool
}

const errZeroRank resp.Error = "ERR RANK can't be zero: use 1 to start from the first match, 2 from the second ... " +
	"or use negative to start from the end of the list"

func parseSearch(c *engine.Call) (s search, err error) {
	s = search{rank: 1, count: 1}
	for i := 3; i < len(c.Args) && err == nil; i += 2 {
		switch {
		case i+1 == len(c.Args):
			err = resp.ErrSyntax
		case c.Is(i, "rank") && c.Args[i+1] == lowest && !c.Has(flavor.BoundedRanks):
			s.from, s.rank = store.Tail, 1 // Its negation overflows.
		case c.Is(i, "rank"):
			if s.from, s.rank, err = parseDirected(c, i+1); err == nil && s.rank == 0 {
				err = errZeroRank
			}
		case c.Is(i, "count"):
			s.count, err = c.IntAtLeast(i+1, 0, "ERR COUNT can't be negative")
			s.wantsArray = true
		case c.Is(i, "maxlen"):
			s.maxLen, err = c.IntAtLeast(i+1, 0, "ERR MAXLEN can't be negative")
		default:
			err = resp.ErrSyntax
		}
	}
	return s, err
}

func (s search) find(list *store.List, wanted string) (found []int) {
	var compared, matched int64
	for at, element := range list.From(s.from) {
		if element == wanted {
			if matched++; matched >= s.rank {
				found = append(found, at)
			}
		}
		if compared++; compared == s.maxLen || s.count > 0 && int64(len(found)) == s.count {
			break
		}
	}
	return found
}

func position(c *engine.Call) error {
	s, err := parseSearch(c)
	if err != nil {
		return err
	}
	list, err := engine.ReadAs[*store.List](c, c.Args[1])
	found := s.find(list, c.Args[2])
	if s.wantsArray {
		c.Reply.Array(len(found))
	} else if len(found) == 0 {
		c.Reply.Null()
	}
	for _, at := range found {
		c.Reply.Int(at)
	}
	return err
}
