package zsetcmd

import (
	"iter"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// source is an input of ZUNION, ZINTER or ZDIFF: a sorted set, a set whose
// members all score 1, or neither for a missing key.
type source struct {
	zset   *store.ZSet
	set    *store.Set
	weight float64
	// unscored has every member count as 1, as those of a plain set do.
	unscored bool
}

// readSources parses "numkeys key..." from argument i on.
func readSources(c *engine.Call, i int) ([]source, error) {
	numKeys, err := c.Int(i)
	switch {
	case err != nil:
		return nil, err
	case numKeys < 1:
		return nil, resp.Errorf("ERR at least 1 input key is needed for '%s' command", c.Spec.Name)
	case numKeys >= int64(len(c.Args)-i):
		return nil, resp.ErrSyntax
	}
	sources := make([]source, numKeys)
	for n := range sources {
		sources[n].weight = 1
		entry := c.Read(c.Args[i+1+n])
		if entry == nil {
			continue
		}
		switch value := entry.Value().(type) {
		case *store.ZSet:
			sources[n].zset = value
		case *store.Set:
			sources[n].set = value
		default:
			return nil, resp.ErrWrongType
		}
	}
	return sources, nil
}

// Len implements collection.Operand.
func (s source) Len() int { return s.zset.Len() + s.set.Len() }

// Has implements collection.Operand.
func (s source) Has(member string) bool {
	_, found := s.zset.Score(member)
	return found || s.set.Has(member)
}

// All implements collection.Operand.
func (s source) All() iter.Seq[string] {
	if s.zset == nil {
		return s.set.All()
	}
	return func(yield func(string) bool) {
		s.zset.All()(func(element store.Scored) bool { return yield(element.Member) })
	}
}

// weighted returns the score of one of its members, times the weight.
func (s source) weighted(member string) float64 {
	if score, found := s.zset.Score(member); found && !s.unscored {
		return score * s.weight
	}
	return s.weight
}
