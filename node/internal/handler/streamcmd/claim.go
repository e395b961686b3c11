package streamcmd

import (
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// claimTerms are what XCLAIM and XAUTOCLAIM have in common.
type claimTerms struct {
	minIdle int64
	justID  bool
	// at is the new time of delivery. count is the new count, unless it is negative.
	at, count int64
}

func parseTerms(c *engine.Call) (terms claimTerms, err error) {
	terms.at, terms.count = c.Now(), -1
	terms.minIdle, err = claimArgument(c, 4, "min-idle-time")
	return terms, err
}

func claimArgument(c *engine.Call, i int, what string) (int64, error) {
	n, err := c.Int(i)
	if err != nil {
		return 0, resp.Errorf("ERR Invalid %s argument for %s", what, strings.ToUpper(c.Spec.Name))
	}
	return n, nil
}

func (t claimTerms) allow(delivery *store.Delivery, now int64) bool {
	return t.minIdle <= 0 || delivery.Consumer == nil || now-delivery.At >= t.minIdle
}

// take gives the visitor an entry that has been delivered so many times before.
func (t claimTerms) take(v *visit, id store.StreamID, count int64) {
	if t.count >= 0 {
		count = t.count
	} else if !t.justID {
		count = v.oneMore(count)
	}
	v.deliver(id, t.at, count)
}

func (t claimTerms) write(w *resp.Writer, claimed []store.StreamEntry) {
	writeEach(w, slices.Values(claimed), 0, func(w *resp.Writer, entry store.StreamEntry) {
		if t.justID {
			writeID(w, entry.ID)
		} else {
			writeEntry(w, entry)
		}
	})
}

type claimRequest struct {
	claimTerms
	ids    []store.StreamID
	force  bool
	lastID store.StreamID
}

func parseClaim(c *engine.Call) (req claimRequest, err error) {
	req.claimTerms, err = parseTerms(c)
	for _, text := range c.Args[5:] {
		id, notID := parseID(text)
		if notID != nil {
			break
		}
		req.ids = append(req.ids, id)
	}
	for i := 5 + len(req.ids); i < len(c.Args) && err == nil; i++ {
		switch hasValue := i+1 < len(c.Args); {
		case c.Is(i, "force"):
			req.force = true
		case c.Is(i, "justid"):
			req.justID = true
		case c.Is(i, "idle") && hasValue:
			i++
			req.at, err = claimArgument(c, i, "IDLE option")
			req.at = c.Now() - req.at
		case c.Is(i, "time") && hasValue:
			i++
			req.at, err = claimArgument(c, i, "TIME option")
		case c.Is(i, "retrycount") && hasValue:
			i++
			req.count, err = claimArgument(c, i, "RETRYCOUNT option")
		case c.Is(i, "lastid") && hasValue:
			i++
			req.lastID, err = parseID(c.Args[i])
		default:
			err = resp.Errorf("ERR Unrecognized XCLAIM option '%s'", c.Args[i])
		}
	}
	// The client's clock may be ahead of ours, which is no reason to refuse it.
	if req.at < 0 || req.at > c.Now() {
		req.at = c.Now()
	}
	return req, err
}

func claim(c *engine.Call) error {
	s, group, err := existingGroup(c)
	if err != nil {
		return err
	}
	req, err := parseClaim(c)
	if err != nil {
		return err
	}
	v := beginVisit(c, c.Args[1], group, c.Args[3], &budget{})
	defer v.end()
	if group.LastID.Before(req.lastID) {
		group.LastID = req.lastID
	}
	var claimed []store.StreamEntry
	for id := range within(v.budget, slices.Values(req.ids)) {
		entry, exists := s.Get(id)
		switch delivery := group.Pending.Get(id); {
		case delivery == nil && exists && req.force:
			req.take(v, id, 1)
			claimed = append(claimed, entry)
		case delivery == nil:
		case !exists:
			v.forget(delivery)
		case req.allow(delivery, c.Now()):
			req.take(v, id, delivery.Count)
			claimed = append(claimed, entry)
		}
	}
	if len(claimed) > 0 {
		v.knownLastID = group.LastID // each claim has carried it
	}
	if len(claimed) > 0 && c.Has(flavor.ReleasedDeliveries) {
		c.Wake(c.Args[1]) // they may have become idle enough for a consumer that waits to claim
	}
	req.write(c.Reply, claimed)
	return nil
}

// existingGroup returns the stream and the group that the first two arguments name.
func existingGroup(c *engine.Call) (*store.Stream, *store.Group, error) {
	s, group, err := consume(c, c.Args[1], c.Args[2])
	if group == nil && err == nil {
		err = noKeyOrGroup(c.Args[1], c.Args[2])
	}
	return s, group, err
}
