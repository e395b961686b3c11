package collection

import (
	"cmp"
	"iter"
	"slices"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Operand is an input of an intersection or a difference.
type Operand interface {
	Len() int
	Has(member string) bool
	All() iter.Seq[string]
}

// SmallestFirst sorts operands by their length.
func SmallestFirst[O Operand](operands []O) {
	slices.SortStableFunc(operands, func(a, b O) int { return cmp.Compare(a.Len(), b.Len()) })
}

// Intersection yields the members that every operand has. It applies SmallestFirst.
func Intersection[O Operand](operands []O) iter.Seq[string] {
	SmallestFirst(operands)
	return func(yield func(string) bool) {
		for member := range operands[0].All() {
			missing := slices.ContainsFunc(operands[1:], func(other O) bool { return !other.Has(member) })
			if !missing && !yield(member) {
				return
			}
		}
	}
}

// Difference yields the members that the first operand alone has. Each of the
// others costs its own length or that of the first, whichever is less.
func Difference[O Operand](operands []O) iter.Seq[string] {
	return func(yield func(string) bool) {
		first, excluded := operands[0], map[string]bool{}
		var larger []O
		for _, other := range operands[1:] {
			if other.Len() >= first.Len() {
				larger = append(larger, other)
				continue
			}
			for member := range other.All() {
				excluded[member] = true
			}
		}
		for member := range first.All() {
			elsewhere := excluded[member] || slices.ContainsFunc(larger, func(other O) bool { return other.Has(member) })
			if !elsewhere && !yield(member) {
				return
			}
		}
	}
}

// ParseCardinalityLimit parses the LIMIT options of SINTERCARD and ZINTERCARD,
// from argument i on. 0 means no limit.
func ParseCardinalityLimit(c *engine.Call, i int) (limit int64, err error) {
	for ; i < len(c.Args) && err == nil; i += 2 {
		if !c.Is(i, "limit") || i+1 == len(c.Args) {
			return 0, resp.ErrSyntax
		}
		limit, err = c.IntAtLeast(i+1, 0, "ERR LIMIT can't be negative")
	}
	return limit, err
}

// Cardinality counts members, stopping at a limit that is not 0.
func Cardinality(members iter.Seq[string], limit int64) (count int64) {
	for range members {
		if count++; count == limit {
			break
		}
	}
	return count
}
