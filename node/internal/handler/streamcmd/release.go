package streamcmd

import (
	"math"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

type releaseRequest struct {
	ids   []store.StreamID
	force bool
	// recount returns the new count of deliveries.
	recount func(old int64) int64
}

func parseRelease(c *engine.Call) (req releaseRequest, err error) {
	switch {
	case c.Is(3, "silent"):
		req.recount = func(old int64) int64 { return max(old-1, 0) }
	case c.Is(3, "fail"):
		req.recount = func(old int64) int64 { return old }
	case c.Is(3, "fatal"):
		req.recount = func(int64) int64 { return math.MaxInt64 }
	default:
		err = resp.Error("ERR mode must be SILENT, FAIL, or FATAL")
	}
	var ids []string
	for i := 4; i < len(c.Args) && err == nil; i++ {
		switch hasValue := i+1 < len(c.Args); {
		case c.Is(i, "ids") && hasValue:
			const notPositive resp.Error = "ERR numids must be a positive integer"
			if count, _ := c.Int(i + 1); count > math.MaxInt32 {
				return req, notPositive
			}
			ids, err = countedIDs(c, i+1, notPositive, "ERR number of IDs doesn't match numids")
			i += 1 + len(ids)
		case c.Is(i, "force"):
			req.force = true
		case c.Is(i, "retrycount") && hasValue:
			i++
			var count int64
			if count, err = c.Int(i); count < 0 {
				err = resp.Error("ERR Invalid RETRYCOUNT value, must be >= 0")
			}
			req.recount = func(int64) int64 { return count }
		default:
			err = resp.Errorf("ERR Unrecognized XNACK option '%s'", c.Args[i])
		}
	}
	switch {
	case err != nil:
	case ids == nil:
		err = resp.Error("ERR syntax error, expected IDS keyword")
	default:
		req.ids, err = parseIDs(ids)
	}
	return req, err
}

// release is XNACK.
func release(c *engine.Call) error {
	s, group, err := existingGroup(c)
	if err != nil {
		return err
	}
	req, err := parseRelease(c)
	if err != nil {
		return err
	}
	released := 0
	for _, id := range req.ids {
		var count int64
		if delivery := group.Pending.Get(id); delivery != nil {
			count = delivery.Count
		} else if _, exists := s.Get(id); !exists || !req.force {
			continue
		}
		group.Deliver(id, nil, 0, req.recount(count))
		released++
	}
	if released > 0 {
		c.Dirty()
		c.Wake(c.Args[1]) // a consumer may be waiting to claim them
	}
	c.Reply.Int(released)
	return nil
}
