package streamcmd

import (
	"cmp"
	"slices"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// With CLAIM, XREADGROUP first takes over the entries that have been pending for long enough.

func (req *readRequest) parseClaim(c *engine.Call, i int) (err error) {
	req.claims = true
	if req.minIdle, err = c.Int(i); err != nil {
		return resp.Error("ERR min-idle-time is not an integer or out of range")
	}
	if req.minIdle < 0 {
		return resp.Error("ERR min-idle-time must be a positive integer")
	}
	return nil
}

// claimable returns the deliveries to take over. Those of deleted entries stay as they are.
func (req *readRequest) claimable(src source, now int64) (idle []*store.Delivery) {
	if !req.claims {
		return nil
	}
	for delivery := range src.group.ByAge() {
		if now-delivery.At < req.minIdle || req.count > 0 && int64(len(idle)) == req.count {
			break
		}
		if _, exists := src.stream.Get(delivery.ID); exists {
			idle = append(idle, delivery)
		}
	}
	return idle
}

// untilClaimable returns in how many milliseconds there will be something to claim, or 0 for never.
func (req *readRequest) untilClaimable(sources []source, now int64) (soonest int64) {
	if !req.claims {
		return 0
	}
	for _, src := range sources {
		for delivery := range src.group.ByAge() {
			if _, exists := src.stream.Get(delivery.ID); exists {
				wait := max(req.minIdle-max(now-delivery.At, 0), 1)
				soonest = min(cmp.Or(soonest, wait), wait)
				break
			}
		}
	}
	return soonest
}

// claimAll takes over some deliveries and writes their entries, and returns how many.
func (v *visit) claimAll(s *store.Stream, idle []*store.Delivery) (claimed int) {
	c := v.call
	for delivery := range within(v.budget, slices.Values(idle)) {
		entry, _ := s.Get(delivery.ID)
		writeClaimed(c.Reply, entry, c.Now()-delivery.At, delivery.Count)
		v.deliver(entry.ID, c.Now(), v.oneMore(delivery.Count))
		if claimed++; c.Reply.Full() {
			break
		}
	}
	return claimed
}

func writeClaimed(w *resp.Writer, entry store.StreamEntry, idle, deliveries int64) {
	w.Array(4)
	writeID(w, entry.ID)
	w.Strings(entry.Fields...)
	w.Int64(idle)
	w.Int64(deliveries)
}
