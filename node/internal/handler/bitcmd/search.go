package bitcmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/handler/stringcmd"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// span is the optional "start [end [BYTE|BIT]]" of BITCOUNT and BITPOS.
type span struct {
	first, last int64
	hasLast     bool
	unit        int64 // in bits
}

func parseSpan(c *engine.Call, at int) (s span, err error) {
	s.last, s.unit = -1, 8
	if !c.Has(flavor.EarlyBitChecks) {
		if entry := c.Peek(c.Args[1]); entry == nil || entry.Type() != store.TypeString {
			return s, nil // The key settles the answer.
		}
	}
	given := len(c.Args) - at
	needsLast := c.Spec.Name == "bitcount" && !c.Has(flavor.OpenBitRanges)
	if given > 3 || given == 1 && needsLast {
		return s, resp.ErrSyntax
	}
	if given > 0 {
		if s.first, err = c.Int(at); err != nil {
			return s, err
		}
	}
	if s.hasLast = given > 1; s.hasLast {
		s.last, err = c.Int(at + 1)
	}
	if needsLast && (err != nil || !c.Has(flavor.EarlyBitChecks) && s.last < s.first && s.first < 0) {
		return s, err // whatever the unit is
	}
	if c.Is(at+2, "bit") {
		s.unit = 1
	} else if given == 3 && !c.Is(at+2, "byte") {
		return s, resp.ErrSyntax
	}
	return s, err
}

// within returns the bits that the span covers, from start up to end.
func (s span) within(b bitmap) (start, end int64) {
	start, end = stringcmd.Span(s.first, s.last, b.size()/s.unit)
	return start * s.unit, end * s.unit
}

func bitCount(c *engine.Call) error {
	s, err := parseSpan(c, 2)
	if err != nil {
		return err
	}
	b, _, err := readBitmap(c, c.Args[1])
	c.Reply.Int(b.count(s.within(b)))
	return err
}

func bitPos(c *engine.Call) error {
	bit, err := c.Int(2)
	if err != nil {
		return err
	}
	if bit != 0 && bit != 1 {
		return resp.Error("ERR The bit argument must be 1 or 0.")
	}
	s, err := parseSpan(c, 3)
	if err != nil {
		return err
	}
	b, exists, err := readBitmap(c, c.Args[1])
	// Unlike BITCOUNT, it takes a backward span that lies before the front as the first unit.
	s.first = max(s.first, -b.size()/s.unit)
	s.last = max(s.last, -b.size()/s.unit)
	start, end := s.within(b)
	at := b.find(bit, start, end)
	if at < 0 && bit == 0 && (!exists || !s.hasLast && start < end) {
		at = end // an open span runs on into the zeros past the string
	}
	c.Reply.Int64(at)
	return err
}
