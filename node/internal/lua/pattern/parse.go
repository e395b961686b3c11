// Package pattern matches Lua 5.1's patterns, with a bounded stack and in steps
// that can be interrupted.
package pattern

import (
	"errors"
	"slices"
	"strings"
)

// The ways in which a pattern can be wrong.
var (
	ErrCaptureIndex = errors.New("invalid capture index")

	errTrailingEscape = errors.New("malformed pattern (ends with '%')")
	errOpenSet        = errors.New("malformed pattern (missing ']')")
	errFrontier       = errors.New("missing '[' after '%f' in pattern")
	errUnbalanced     = errors.New("unbalanced pattern")
	errUnopened       = errors.New("invalid pattern capture")
	errCaptures       = errors.New("too many captures")
	errComplex        = errors.New("pattern too complex: it may have 100,000 bytes")
)

const (
	maxCaptures = 32
	// maxLength bounds a pattern's memory, and the depth to which matching recurses.
	maxLength = 100_000
)

type kind uint8

const (
	one      kind = iota // a byte of the set
	optional             // ?
	longest              // *, and the tail of +
	shortest             // -
	open
	position
	shut
	reference // %1
	balanced  // %b
	frontier  // %f
	end       // $
)

type item struct {
	kind    kind
	set     byteSet
	capture int
	pair    [2]byte
}

// parser reads a pattern into items. It stops at the first fault, which Lua
// reports only to a match that gets so far.
type parser struct {
	rest     string
	items    []item
	fault    error
	captures int
	unclosed []int
}

func (p *parser) parse() {
	p.require(len(p.rest) <= maxLength, errComplex)
	for p.rest != "" && p.fault == nil {
		if it := p.item(); p.fault == nil {
			p.items = append(p.items, it)
		}
	}
}

func (p *parser) take(prefix string) (ok bool) {
	p.rest, ok = strings.CutPrefix(p.rest, prefix)
	return ok
}

func (p *parser) require(ok bool, fault error) bool {
	if !ok {
		p.fault = fault
	}
	return ok
}

func (p *parser) item() (it item) {
	switch {
	case p.take("("):
		p.require(p.captures < maxCaptures, errCaptures)
		it = item{kind: position, capture: p.captures}
		if p.captures++; !p.take(")") {
			it.kind, p.unclosed = open, append(p.unclosed, it.capture)
		}
	case p.take(")"):
		if last := len(p.unclosed) - 1; p.require(last >= 0, errUnopened) {
			it, p.unclosed = item{kind: shut, capture: p.unclosed[last]}, p.unclosed[:last]
		}
	case p.rest == "$":
		it.kind, p.rest = end, ""
	case p.take("%b"):
		if p.require(len(p.rest) >= 2, errUnbalanced) {
			it, p.rest = item{kind: balanced, pair: [2]byte{p.rest[0], p.rest[1]}}, p.rest[2:]
		}
	case p.take("%f"):
		if p.require(p.take("["), errFrontier) {
			it = item{kind: frontier, set: p.bracketed()}
		}
	case len(p.rest) > 1 && p.rest[0] == '%' && digits.has(p.rest[1]):
		it, p.rest = item{kind: reference, capture: int(p.rest[1]) - '1'}, p.rest[2:]
		p.require(it.capture >= 0 && it.capture < p.captures && !slices.Contains(p.unclosed, it.capture), ErrCaptureIndex)
	default:
		return p.repetition(p.class())
	}
	return it
}

func (p *parser) repetition(set byteSet) item {
	it := item{kind: one, set: set}
	switch {
	case p.fault != nil:
	case p.take("?"):
		it.kind = optional
	case p.take("-"):
		it.kind = shortest
	case p.take("*"):
		it.kind = longest
	case p.take("+"):
		p.items = append(p.items, it)
		it.kind = longest
	}
	return it
}

func (p *parser) class() (set byteSet) {
	switch {
	case p.take("."):
		return set.inverse()
	case p.take("["):
		return p.bracketed()
	case !p.take("%"):
		set = span(p.rest[0], p.rest[0])
	case !p.require(p.rest != "", errTrailingEscape):
		return set
	default:
		set = escaped(p.rest[0])
	}
	p.rest = p.rest[1:]
	return set
}

// bracketed reads a set after its "[". A "]" that comes first is a member.
func (p *parser) bracketed() (set byteSet) {
	inverted := p.take("^")
	length := 0
	for ; length < len(p.rest) && (length == 0 || p.rest[length] != ']'); length++ {
		if p.rest[length] == '%' {
			length++
		}
	}
	if !p.require(length < len(p.rest), errOpenSet) {
		return set
	}
	for members := p.rest[:length]; members != ""; {
		switch {
		case members[0] == '%' && len(members) > 1:
			set, members = set.union(escaped(members[1])), members[2:]
		case len(members) > 2 && members[1] == '-':
			set, members = set.union(span(members[0], members[2])), members[3:]
		default:
			set, members = set.union(span(members[0], members[0])), members[1:]
		}
	}
	if p.rest = p.rest[length+1:]; inverted {
		return set.inverse()
	}
	return set
}
