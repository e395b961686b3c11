package zsetcmd

import (
	"cmp"
	"strings"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/handler/collection"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// span is the ranks from start up to, but without, end.
type span struct{ start, end int }

func (s span) len() int { return s.end - s.start }

// part returns a part of the span, given as distances from one of its ends.
func (s span) part(from store.End, near, far int) span {
	if from == store.Tail {
		return span{s.end - far, s.end - near}
	}
	return span{s.start + near, s.start + far}
}

// axis is what the two bounds of a range measure.
type axis uint8

const (
	byRank axis = iota
	byScore
	byLex
)

// interval finds a range in a sorted set.
type interval func(*store.ZSet) span

// boundary reports whether an element lies past one edge of a range.
type boundary func(store.Scored) bool

// parse parses arguments i and i+1, which name the range starting from the given end.
func (a axis) parse(c *engine.Call, i int, from store.End) (interval, error) {
	if a == byRank {
		indexes, err := collection.ParseIndexes(c, i)
		return func(zset *store.ZSet) span {
			near, far := indexes.Span(zset.Len())
			return span{0, zset.Len()}.part(from, near, far)
		}, err
	}
	parseBound, lowest, highest := scoreBound, c.Args[i], c.Args[i+1]
	if a == byLex {
		parseBound = lexBound
	} else if c.Has(flavor.DecimalDoubles) && (!number.IsPlain(lowest) || !number.IsPlain(highest)) {
		return nil, errBound
	}
	if from == store.Tail {
		lowest, highest = highest, lowest
	}
	entered, errLow := parseBound(lowest, store.Head)
	left, errHigh := parseBound(highest, store.Tail)
	return func(zset *store.ZSet) span {
		start := zset.Search(entered)
		return span{start, max(start, zset.Search(left))}
	}, cmp.Or(errLow, errHigh)
}

// past reports whether an element is past an edge, given how it compares with the bound there.
func past(order int, edge store.End, exclusive bool) bool {
	return order > 0 || order == 0 && exclusive == (edge == store.Tail)
}

const errBound resp.Error = "ERR min or max is not a float"

func scoreBound(text string, edge store.End) (boundary, error) {
	text, exclusive := strings.CutPrefix(text, "(")
	bound, _, ok := number.ParseLenient(text)
	if !ok {
		return nil, errBound
	}
	return func(element store.Scored) bool { return past(cmp.Compare(element.Score, bound), edge, exclusive) }, nil
}

func lexBound(text string, edge store.End) (boundary, error) {
	if text == "-" || text == "+" {
		return func(store.Scored) bool { return text == "-" }, nil
	}
	if text == "" || text[0] != '(' && text[0] != '[' {
		return nil, resp.Error("ERR min or max not valid string range item")
	}
	bound, exclusive := text[1:], text[0] == '('
	return func(element store.Scored) bool { return past(strings.Compare(element.Member, bound), edge, exclusive) }, nil
}
