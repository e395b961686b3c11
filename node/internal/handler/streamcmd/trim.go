package streamcmd

import (
	"cmp"
	"strconv"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// trimming holds the options that XADD and XTRIM share.
type trimming struct {
	store.Trim
	chosen, limited bool
	references      referenceOption
}

// parseOption returns how many arguments from i on are a trimming option.
func (t *trimming) parseOption(c *engine.Call, i int) (used int, err error) {
	switch {
	case t.references.parse(c, i):
		t.References = t.references.choice
		return 1, nil
	case i+1 >= len(c.Args):
		return 0, nil
	case c.Is(i, "limit"):
		t.limited = true
		if t.Limit, err = c.Int(i + 1); t.Limit < 0 {
			err = resp.Error("ERR The LIMIT argument must be >= 0.")
		}
		return 2, err
	case !c.Is(i, "maxlen") && !c.Is(i, "minid"):
		return 0, nil
	case t.chosen:
		return 1, resp.Error("ERR syntax error, MAXLEN and MINID options at the same time are not compatible")
	}
	t.chosen, t.ByID, used = true, c.Is(i, "minid"), 2
	if i+2 < len(c.Args) && (c.Is(i+1, "~") || c.Is(i+1, "=")) {
		t.Approximate, used = c.Is(i+1, "~"), 3
	}
	if threshold := i + used - 1; t.ByID {
		t.MinID, err = parseID(c.Args[threshold])
	} else if t.MaxLen, err = c.Int(threshold); t.MaxLen < 0 {
		err = resp.Error("ERR The MAXLEN argument must be >= 0.")
	}
	return used, err
}

// settle checks the options against each other, and gives the limit its default.
func (t *trimming) settle(c *engine.Call) error {
	switch {
	case t.Limit != 0 && !t.chosen:
		return resp.Error("ERR syntax error, LIMIT cannot be used without specifying a trimming strategy")
	case !t.chosen && c.Spec.Name == "xtrim":
		return resp.Error("ERR syntax error, XTRIM must be called with a trimming strategy")
	case c.Obeying():
		t.Limit = 0 // a real primary makes the threshold exact, and leaves LIMIT in
	case t.limited && !t.Approximate:
		return resp.Error("ERR syntax error, LIMIT cannot be used without the special ~ option")
	case !t.limited:
		const nodes, usualEntries, mostEntries = 100, 100, 10000
		t.Limit = nodes * int64(min(cmp.Or(c.Config.StreamNodeMaxEntries, usualEntries), mostEntries))
	}
	return nil
}

// effect returns the options that repeat a trim which has been done. A replica's
// nodes may end elsewhere, so it is told the exact length.
func (t *trimming) effect(s *store.Stream) []string {
	if !t.chosen {
		return nil
	}
	options := []string{"MAXLEN", "=", strconv.Itoa(s.Len())}
	if t.references.word != "" {
		options = append(options, t.references.word)
	}
	return options
}

func trim(c *engine.Call) error {
	var t trimming
	for i := 2; i < len(c.Args); {
		used, err := t.parseOption(c, i)
		if used == 0 || err != nil {
			return cmp.Or[error](err, resp.ErrSyntax)
		}
		i += used
	}
	if err := t.settle(c); err != nil {
		return err
	}
	key := c.Args[1]
	s, err := writeStream(c, key)
	if s == nil {
		c.Reply.Int(0)
		return err
	}
	removed := s.Trim(t.Trim)
	if removed > 0 {
		c.Changed(config.NotifyStream, "xtrim", key)
		if t.Approximate {
			c.Propagate(append([]string{"XTRIM", key}, t.effect(s)...)...)
		}
	}
	c.Reply.Int(removed)
	return nil
}
