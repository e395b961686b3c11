package slotpush

import (
	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/cluster/slotsync"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/handler/clustercmd"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
	"github.com/shardlab/shardlab/node/slot"
)

// nameLength is that of a node's ID, and of a job's name.
const nameLength = 40

// slotsArg is the pairs of slots after SLOTSRANGE.
type slotsArg struct {
	ranges slotsync.Ranges
	// owner serves them all. A node that obeys does not ask, as its view may be of another time.
	owner *cluster.Node
	// next is the argument after them.
	next int
}

func (h *commands) parseSlots(c *engine.Call, from int) (s slotsArg, err error) {
	for s.next = from; s.next < len(c.Args); s.next += 2 {
		if _, isNumber := number.ParseInt(c.Args[s.next]); !isNumber {
			break
		}
		r, err := parseRange(c, s.next)
		if err == nil && !c.Obeying() {
			err = s.checkOwner(h.state(), r)
		}
		if err != nil {
			return s, err
		}
		for _, earlier := range s.ranges {
			if r[0] <= earlier[1] && earlier[0] <= r[1] {
				return s, resp.Errorf("ERR Slot range %d-%d overlaps with previous range %d-%d.", r[0], r[1], earlier[0], earlier[1])
			}
		}
		s.ranges = append(s.ranges, r)
	}
	if s.ranges == nil {
		return s, resp.Error("ERR No slot ranges specified")
	}
	return s, nil
}

func parseRange(c *engine.Call, i int) (r slot.Range, err error) {
	if r[0], err = clustercmd.SlotArg(c, i); err != nil {
		return r, err
	}
	if i+1 == len(c.Args) {
		return r, resp.Error("ERR No end slot for final slot range")
	}
	if r[1], err = clustercmd.SlotArg(c, i+1); err == nil && r[0] > r[1] {
		err = resp.Errorf("ERR Start slot number %d is greater than end slot number %d.", r[0], r[1])
	}
	return r, err
}

func (s *slotsArg) checkOwner(state *cluster.State, r slot.Range) error {
	for at := r[0]; at <= r[1]; at++ {
		switch owner := state.Owner(at); {
		case owner == nil:
			return resp.Errorf("ERR Slot %d has no node served.", at)
		case s.owner == nil:
			s.owner = owner
		case owner != s.owner:
			return resp.Error("ERR Requested slots span multiple shards")
		}
	}
	return nil
}
