package streamcmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// referenceOption is KEEPREF, DELREF or ACKED.
type referenceOption struct {
	word   string
	choice store.References
}

// parse reports whether argument i is the option. Only the first can be.
func (r *referenceOption) parse(c *engine.Call, i int) bool {
	for choice, word := range [...]string{store.KeepReferences: "keepref", store.DropReferences: "delref", store.AwaitReferences: "acked"} {
		if r.word == "" && c.Is(i, word) && c.HasOption(word) {
			r.word, r.choice = c.Args[i], store.References(choice)
			return true
		}
	}
	return false
}

// deletion is a request of XDELEX or XACKDEL.
type deletion struct {
	references referenceOption
	ids        []string
}

// What became of each ID.
const outcomeMissing, outcomeDeleted, outcomeReferenced = -1, 1, 2

func parseDeletion(c *engine.Call, from int) (req deletion, err error) {
	for i := from; i < len(c.Args) && err == nil; i++ {
		switch {
		case req.references.parse(c, i):
		case c.Is(i, "ids") && i+1 < len(c.Args):
			req.ids, err = countedIDs(c, i+1, "ERR Number of IDs must be a positive integer",
				"ERR The `numids` parameter must match the number of arguments")
			i += 1 + len(req.ids)
		default:
			err = resp.ErrSyntax
		}
	}
	if err == nil && req.ids == nil {
		err = resp.Error("ERR IDS option is required")
	}
	return req, err
}

// countedIDs returns as many arguments after i as argument i says.
func countedIDs(c *engine.Call, i int, notPositive, tooFew resp.Error) ([]string, error) {
	count, err := c.IntAtLeast(i, 1, notPositive)
	if err != nil {
		return nil, err
	}
	if rest := c.Args[i+1:]; count <= int64(len(rest)) {
		return rest[:count], nil
	}
	return nil, tooFew
}

// answer replies with the outcome for each ID. Without a stream to act on, the IDs are not even read.
func (req deletion) answer(c *engine.Call, s *store.Stream, act func(store.StreamID) int) error {
	if s == nil {
		c.Reply.Array(len(req.ids))
		for range req.ids {
			c.Reply.Int(outcomeMissing)
		}
		return nil
	}
	ids, err := parseIDs(req.ids)
	if err != nil {
		return err
	}
	entries, pending := s.Len(), pendingInAll(s)
	c.Reply.Array(len(ids))
	for _, id := range ids {
		c.Reply.Int(act(id))
	}
	if s.Len() != entries {
		c.Changed(config.NotifyStream, "xdel", c.Args[1])
	} else if pendingInAll(s) != pending {
		c.Dirty()
	}
	return nil
}

func pendingInAll(s *store.Stream) (total int) {
	for group := range s.Groups() {
		total += group.Pending.Len()
	}
	return total
}

// deleteWithReferences is XDELEX.
func deleteWithReferences(c *engine.Call) error {
	s, err := writeStream(c, c.Args[1])
	if err != nil {
		return err
	}
	req, err := parseDeletion(c, 2)
	if err != nil {
		return err
	}
	return req.answer(c, s, func(id store.StreamID) int {
		switch {
		case !s.Release(id, req.references.choice):
			return outcomeReferenced
		case s.Delete(id):
			return outcomeDeleted
		}
		return outcomeMissing
	})
}

// ackAndDelete is XACKDEL.
func ackAndDelete(c *engine.Call) error {
	s, group, err := consume(c, c.Args[1], c.Args[2])
	if err != nil {
		return err
	}
	req, err := parseDeletion(c, 3)
	if err != nil {
		return err
	}
	if group == nil {
		s = nil
	}
	return req.answer(c, s, func(id store.StreamID) int {
		switch {
		case !group.Acknowledge(id):
			return outcomeMissing
		case !s.Release(id, req.references.choice):
			return outcomeReferenced
		}
		s.Delete(id)
		return outcomeDeleted
	})
}
