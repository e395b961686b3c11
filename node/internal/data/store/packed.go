package store

import (
	"encoding/binary"
	"iter"
	"strings"
)

// packed is a short run of strings in one allocation, each behind its length.
// It stands where Valkey has a listpack. A change makes a new run, so the
// strings that were read from the old one stay valid.
type packed struct {
	data  string
	count int
}

// next returns the string at an offset, and the offset of the one after it.
func (p packed) next(at int) (s string, after int) {
	length := 0
	for shift := 0; ; shift += 7 {
		b := p.data[at]
		at++
		length |= int(b&0x7f) << shift
		if b < 0x80 {
			return p.data[at : at+length], at + length
		}
	}
}

// skip returns the offset of the string n places after the one at an offset.
func (p packed) skip(at, n int) int {
	for range n {
		_, at = p.next(at)
	}
	return at
}

// find looks for key among the first strings of records that are width strings
// long. It returns the offset of the record, or that of the end.
func (p packed) find(key string, width int) (at int, found bool) {
	for at < len(p.data) {
		s, after := p.next(at)
		if s == key {
			return at, true
		}
		at = p.skip(after, width-1)
	}
	return at, false
}

// pair returns the two strings at an offset, and the offset after them.
func (p packed) pair(at int) (first, second string, after int) {
	first, at = p.next(at)
	second, after = p.next(at)
	return first, second, after
}

// splice replaces n strings, from an offset on, with others.
func (p *packed) splice(at, n int, others ...string) {
	before, after := p.data[:at], p.data[p.skip(at, n):]
	var prefix [binary.MaxVarintLen64]byte
	size := len(before) + len(after)
	for _, s := range others {
		size += binary.PutUvarint(prefix[:], uint64(len(s))) + len(s)
	}
	var b strings.Builder
	b.Grow(size)
	b.WriteString(before)
	for _, s := range others {
		b.Write(binary.AppendUvarint(prefix[:0], uint64(len(s))))
		b.WriteString(s)
	}
	b.WriteString(after)
	p.data, p.count = b.String(), p.count+len(others)-n
}

// scanWhole is the scan of a small collection, which takes one step whatever the cursor.
func scanWhole[T any](all iter.Seq[T], visit func(T)) (next uint32) {
	for element := range all {
		visit(element)
	}
	return 0
}
