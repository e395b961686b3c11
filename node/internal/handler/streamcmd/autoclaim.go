package streamcmd

import (
	"math"
	"slices"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

type autoClaimRequest struct {
	claimTerms
	from store.StreamID
	// limit bounds the entries that are claimed or found deleted.
	limit int64
}

func parseAutoClaim(c *engine.Call) (req autoClaimRequest, err error) {
	const defaultLimit, highestLimit = 100, math.MaxInt64 / 16
	req.limit = defaultLimit
	if req.claimTerms, err = parseTerms(c); err == nil {
		req.from, err = parseBound(c.Args[5], store.Head)
	}
	for i := 6; i < len(c.Args) && err == nil; i++ {
		switch {
		case c.Is(i, "count") && i+1 < len(c.Args):
			i++
			if req.limit, err = c.IntBetween(i, 1, highestLimit); err != nil {
				err = resp.Error("ERR COUNT must be > 0")
			}
		case c.Is(i, "justid"):
			req.justID = true
		default:
			err = resp.ErrSyntax
		}
	}
	return req, err
}

func autoClaim(c *engine.Call) error {
	req, err := parseAutoClaim(c)
	if err != nil {
		return err
	}
	s, group, err := existingGroup(c)
	if err != nil {
		return err
	}
	v := beginVisit(c, c.Args[1], group, c.Args[3], &budget{})
	defer v.end()

	const looksPerClaim = 10
	var claimed []store.StreamEntry
	var deleted []store.StreamID
	delivery := group.Pending.Seek(req.from)
	wantsMore := func() bool { return int64(len(claimed)+len(deleted)) < req.limit && !v.budget.spent() }
	for looks := req.limit * looksPerClaim; delivery != nil && looks > 0 && wantsMore(); looks-- {
		if entry, exists := s.Get(delivery.ID); !exists {
			v.forget(delivery)
			deleted = append(deleted, delivery.ID)
		} else if req.allow(delivery, c.Now()) {
			req.take(v, delivery.ID, delivery.Count)
			claimed = append(claimed, entry)
		}
		next, ok := delivery.ID.Next()
		if delivery = nil; ok {
			delivery = group.Pending.Seek(next)
		}
	}

	var cursor store.StreamID
	if delivery != nil {
		cursor = delivery.ID
	}
	c.Reply.Array(3)
	writeID(c.Reply, cursor)
	req.write(c.Reply, claimed)
	writeEach(c.Reply, slices.Values(deleted), 0, writeID)
	return nil
}
