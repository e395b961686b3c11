package zsetcmd

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/handler/collection"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// operation is a way to make one sorted set of several.
type operation uint8

const (
	union operation = iota
	intersection
	difference
)

// combination is a request for an operation.
type combination struct {
	sources    []source
	aggregate  func(a, b float64) float64
	withScores bool
}

var aggregates = map[string]func(a, b float64) float64{
	"sum": func(a, b float64) float64 { return zeroIfNaN(a + b) },
	"min": func(a, b float64) float64 { return pick(b < a, b, a) },
	"max": func(a, b float64) float64 { return pick(b > a, b, a) },
}

// pick stands in for min and max, which would let a NaN through.
func pick(first bool, a, b float64) float64 {
	if first {
		return a
	}
	return b
}

// zeroIfNaN gives a score to infinity times zero, and to infinity less infinity.
func zeroIfNaN(score float64) float64 { return pick(math.IsNaN(score), 0, score) }

func (op operation) reply(c *engine.Call) error {
	req, err := op.parse(c, false)
	if err != nil {
		return err
	}
	result := op.apply(req)
	slices.SortFunc(result, func(a, b store.Scored) int {
		return cmp.Or(cmp.Compare(a.Score, b.Score), strings.Compare(a.Member, b.Member))
	})
	replyWithElements(c.Reply, len(result), slices.Values(result), req.withScores)
	return nil
}

func (op operation) store(c *engine.Call) error {
	req, err := op.parse(c, true)
	if err == nil {
		Store(c, c.Spec.Name, c.Args[1], op.apply(req))
	}
	return err
}

func (op operation) parse(c *engine.Call, storing bool) (req combination, err error) {
	i := 1
	if storing {
		i++
	}
	req.aggregate = aggregates["sum"]
	req.sources, err = readSources(c, i)
	for i += 1 + len(req.sources); i < len(c.Args) && err == nil; i++ {
		switch following := c.Args[i+1:]; {
		case c.Is(i, "weights") && op != difference && len(following) >= len(req.sources):
			err = req.setWeights(c, following)
			i += len(req.sources)
		case c.Is(i, "aggregate") && op != difference && len(following) > 0:
			err = req.setAggregate(c, strings.ToLower(following[0]))
			i++
		case c.Is(i, "withscores") && !storing:
			req.withScores = true
		default:
			err = resp.ErrSyntax
		}
	}
	return req, err
}

// setAggregate takes COUNT as the sum in which every score is 1.
func (req *combination) setAggregate(c *engine.Call, name string) error {
	counts := name == "count" && c.HasOption(name)
	for i := range req.sources {
		req.sources[i].unscored = counts
	}
	if counts {
		name = "sum"
	}
	if req.aggregate = aggregates[name]; req.aggregate == nil {
		return resp.ErrSyntax
	}
	return nil
}

func (req combination) setWeights(c *engine.Call, args []string) error {
	for i := range req.sources {
		var ok bool
		if req.sources[i].weight, ok = c.ParseFloat(args[i]); !ok {
			return resp.Error("ERR weight value is not a float")
		}
	}
	return nil
}

// apply returns the elements of the result, in no particular order.
func (op operation) apply(req combination) (result []store.Scored) {
	switch op {
	case union:
		return req.unite()
	case intersection:
		for member := range collection.Intersection(req.sources) {
			score := zeroIfNaN(req.sources[0].weighted(member))
			for _, other := range req.sources[1:] {
				score = req.aggregate(score, other.weighted(member))
			}
			result = append(result, store.Scored{Member: member, Score: score})
		}
	case difference:
		for member := range collection.Difference(req.sources) {
			result = append(result, store.Scored{Member: member, Score: req.sources[0].weighted(member)})
		}
	}
	return result
}

func (req combination) unite() (result []store.Scored) {
	collection.SmallestFirst(req.sources) // sums round as Valkey's do only in this order
	places := map[string]int{}
	for _, s := range req.sources {
		for member := range s.All() {
			score := zeroIfNaN(s.weighted(member))
			if at, seen := places[member]; seen {
				result[at].Score = req.aggregate(result[at].Score, score)
				continue
			}
			places[member] = len(result)
			result = append(result, store.Scored{Member: member, Score: score})
		}
	}
	return result
}

func interCard(c *engine.Call) error {
	sources, err := readSources(c, 1)
	if err != nil {
		return err
	}
	limit, err := collection.ParseCardinalityLimit(c, 2+len(sources))
	if err == nil {
		c.Reply.Int64(collection.Cardinality(collection.Intersection(sources), limit))
	}
	return err
}
