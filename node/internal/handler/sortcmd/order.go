package sortcmd

import (
	"cmp"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// arrange returns the elements that the request selects, in its order.
func (req *request) arrange(source store.Value, values *fetcher) ([]string, error) {
	set, isSet := source.(*store.Set)
	if !isSet && source.Type() != store.TypeList && source.Type() != store.TypeZSet {
		return nil, resp.ErrWrongType
	}
	start, end := req.limit.Span(source.Len())
	if req.keepOrder && !isSet {
		return window(source, start, end, req.descending), nil
	}

	var elements []string
	if isSet {
		elements = slices.Collect(set.All())
		// A set's order differs from node to node, so nothing that lasts may depend on it.
		lasts := req.targetAt != 0 || values.call.Session.Kind == engine.Script
		if req.keepOrder && !lasts {
			return elements[start:end], nil
		}
		if req.keepOrder {
			req.by, req.alpha = itself, true
		} else if lasts && req.alpha {
			slices.Sort(elements)
		}
	} else {
		elements = window(source, 0, source.Len(), false)
	}
	err := req.sort(elements, values)
	return elements[start:end], err
}

// window returns a part of a list or a sorted set, counting from the back if reversed.
func window(source store.Value, start, end int, reversed bool) []string {
	if reversed {
		start, end = source.Len()-end, source.Len()-start
	}
	elements := make([]string, 0, end-start)
	switch source := source.(type) {
	case *store.List:
		for at := start; at < end; at++ {
			elements = append(elements, source.At(at))
		}
	case *store.ZSet:
		for element := range source.Range(start, end, store.Head) {
			elements = append(elements, element.Member)
		}
	}
	if reversed {
		slices.Reverse(elements)
	}
	return elements
}

// weighed is an element and what it sorts by: score first, then text.
type weighed struct {
	element string
	score   float64
	text    string
	place   int // before sorting, which settles a tie
}

func (req *request) sort(elements []string, values *fetcher) (err error) {
	items := make([]weighed, len(elements))
	for i, element := range elements {
		if items[i], err = req.weigh(element, values); err != nil {
			return err
		}
		items[i].place = i
	}
	slices.SortFunc(items, func(a, b weighed) int {
		order := cmp.Compare(a.score, b.score)
		if order == 0 {
			order = strings.Compare(a.text, b.text)
		}
		if req.descending {
			order = -order
		}
		return cmp.Or(order, a.place-b.place)
	})
	for i, item := range items {
		elements[i] = item.element
	}
	return nil
}

func (req *request) weigh(element string, values *fetcher) (weighed, error) {
	weight, found := values.fetch(req.by, element)
	switch {
	case values.exhausted():
		return weighed{}, resp.ErrTooLarge
	case req.alpha && !found:
		return weighed{element: element, score: -1}, nil // before even the empty string
	case req.alpha:
		return weighed{element: element, text: weight}, nil
	}
	score, inRange, ok := number.ParseLenient(weight)
	if found && req.strict {
		score, ok = number.ParseFloat(weight)
	}
	if !ok || !inRange || found && req.plainWeights && (weight == "" || weight[0] == 0 || !number.IsPlain(weight)) {
		return weighed{}, resp.Error("ERR One or more scores can't be converted into double")
	}
	return weighed{element: element, score: score, text: element}, nil
}
