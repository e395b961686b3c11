package store

import (
	"iter"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/system/config"
)

// List is a sequence of strings, held in a ring: both ends and every index are
// reached in constant time. The zero value is empty, and a nil one reads as empty.
type List struct {
	ring        []string
	head, count int
	encoding    listEncoding
	// frozen is the latest snapshot that shares the ring, or nil.
	frozen *frozenRing
}

// End is one end of a list, or of a sorted set, whose Head has the lowest score.
type End uint8

// The ends.
const (
	Head End = iota
	Tail
)

// NewList returns an empty list.
func NewList() *List { return &List{} }

// Type implements Value.
func (*List) Type() Type { return TypeList }

// Encoding implements Value.
func (l *List) Encoding() string {
	if l.encoding.quicklist {
		return "quicklist"
	}
	return "listpack"
}

// Len implements Value.
func (l *List) Len() int {
	if l == nil {
		return 0
	}
	return l.count
}

// Size implements Value.
func (l *List) Size() int { return collectionOverhead + 16*len(l.ring) + l.encoding.bytes }

// Clone implements Value.
func (l *List) Clone() Value {
	copied := *l
	copied.ring, copied.frozen = slices.Clone(l.ring), nil
	return &copied
}

// At returns the element at an index, which must be in range.
func (l *List) At(index int) string { return l.ring[l.place(index)] }

// All yields every element, from the head. The list may not change meanwhile.
func (l *List) All() iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, element := range l.From(Head) {
			if !yield(element) {
				return
			}
		}
	}
}

// From yields the elements with their indexes, starting at one end.
func (l *List) From(end End) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for distance := range l.Len() {
			if index := l.index(end, distance); !yield(index, l.At(index)) {
				return
			}
		}
	}
}

// Push adds elements at one end, one after another.
func (l *List) Push(end End, limits *config.Config, elements ...string) {
	l.encoding.growing(l.count, elements, limits)
	l.reserve(len(elements))
	for _, element := range elements {
		l.extend(end)
		l.fill(l.index(end, 0), element)
	}
}

// Insert adds an element, which comes to have the given index.
func (l *List) Insert(index int, element string, limits *config.Config) {
	l.encoding.growing(l.count, []string{element}, limits)
	l.reserve(1)
	if index < l.count/2 {
		l.extend(Head)
		for i := range index {
			*l.cell(i) = l.At(i + 1)
		}
	} else {
		l.extend(Tail)
		for i := l.count - 1; i > index; i-- {
			*l.cell(i) = l.At(i - 1)
		}
	}
	l.fill(index, element)
}

// Set replaces the element at an index, which must be in range.
func (l *List) Set(index int, element string, limits *config.Config) {
	l.encoding.growing(l.count, []string{element}, limits)
	l.encoding.bytes -= listpackSize(l.At(index))
	l.fill(index, element)
	l.encoding.shrunk(l.count, limits)
}

// Pop removes and returns the element at one end of a list that is not empty.
func (l *List) Pop(end End, limits *config.Config) string {
	element := l.At(l.index(end, 0))
	l.Drop(end, 1, limits)
	return element
}

// Drop removes n elements, which must be there, from one end.
func (l *List) Drop(end End, n int, limits *config.Config) {
	for range n {
		cell := l.cell(l.index(end, 0))
		l.encoding.bytes -= listpackSize(*cell)
		*cell = ""
		if l.count--; end == Head {
			l.head = (l.head + 1) % len(l.ring)
		}
	}
	if l.count < len(l.ring)/4 {
		l.resize(2 * l.count)
	}
	l.encoding.shrunk(l.count, limits)
}

// Remove removes the elements equal to the given one, up to a number of them,
// starting at one end. It returns how many it removed.
func (l *List) Remove(element string, from End, most int, limits *config.Config) (removed int) {
	reach := 0
	for ; reach < l.count && removed < most; reach++ {
		if l.At(l.index(from, reach)) == element {
			removed++
		}
	}
	// Move the matches out to that end, so that the rest of the list is not touched.
	gap := reach - 1
	for distance := gap; distance >= 0 && removed > 0; distance-- {
		if kept := l.cell(l.index(from, distance)); *kept != element {
			to := l.cell(l.index(from, gap))
			*to, *kept = *kept, *to
			gap--
		}
	}
	l.Drop(from, removed, limits)
	return removed
}

func (l *List) index(from End, distance int) int {
	if from == Tail {
		return l.count - 1 - distance
	}
	return distance
}

func (l *List) place(index int) int {
	if index += l.head; index >= len(l.ring) {
		index -= len(l.ring)
	}
	return index
}

// cell returns an element for changing.
func (l *List) cell(index int) *string {
	at := l.place(index)
	if l.frozen != nil {
		l.frozen.keep(at)
	}
	return &l.ring[at]
}

func (l *List) fill(index int, element string) {
	*l.cell(index) = strings.Clone(element)
	l.encoding.bytes += listpackSize(element)
}

// extend takes in a cell, which reserve has made room for, at one end.
func (l *List) extend(end End) {
	if l.count++; end == Head {
		l.head = (l.head + len(l.ring) - 1) % len(l.ring)
	}
}

func (l *List) reserve(more int) {
	if l.count+more > len(l.ring) {
		l.resize(l.count + max(more, l.count/2))
	}
}

func (l *List) resize(cells int) {
	ring := make([]string, cells)
	wrapped := copy(ring[:l.count], l.ring[l.head:])
	copy(ring[wrapped:l.count], l.ring)
	l.ring, l.head, l.frozen = ring, 0, nil
}
