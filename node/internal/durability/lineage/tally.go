package lineage

import (
	"encoding/binary"
	"iter"
	"slices"
)

// A tally keeps the offset of each recent write, at a byte or two apiece and a
// megabyte in all. Of older ones it keeps only totals, ever coarser.
const (
	pageBytes     = 512
	detailedPages = 2048
	maxPages      = 2 * detailedPages
)

// Tally counts writes by the stream offset at which they end. The zero value is empty.
type Tally struct{ pages []page }

// page counts the writes that end after start and no later than end.
type page struct {
	start, end int64
	writes     int
	// detail has, for each unit of change, its distance from the one before. A
	// unit of several writes is a zero, their number, and then the distance.
	detail []byte
}

// Add counts the writes of a unit of change. Offsets must not go back.
func (t *Tally) Add(end int64, writes int) {
	if writes <= 0 {
		return
	}
	if n := len(t.pages); n == 0 || !t.pages[n-1].hasRoom() {
		t.turnPage(end)
	}
	t.pages[len(t.pages)-1].add(end, writes)
}

// After returns the number of writes that end beyond an offset. Where only a
// total is left, all of it counts, so the answer is never too low.
func (t *Tally) After(offset int64) (writes int) {
	for _, p := range slices.Backward(t.pages) {
		switch {
		case p.end <= offset:
			return writes
		case p.start >= offset || p.detail == nil:
			writes += p.writes
		default:
			for end, n := range p.units() {
				if end > offset {
					writes += n
				}
			}
		}
	}
	return writes
}

// Truncate forgets the writes that After would count.
func (t *Tally) Truncate(offset int64) {
	for n := len(t.pages); n > 0 && t.pages[n-1].end > offset; n = len(t.pages) {
		last := t.pages[n-1]
		t.pages = slices.Delete(t.pages, n-1, n)
		for end, writes := range last.units() {
			if end <= offset {
				t.Add(end, writes)
			}
		}
	}
}

func (t *Tally) turnPage(end int64) {
	if old := len(t.pages) - detailedPages; old >= 0 {
		t.pages[old].detail = nil
	}
	if len(t.pages) >= maxPages {
		const pairs = (maxPages - detailedPages) / 2
		for i := range pairs {
			a, b := t.pages[2*i], t.pages[2*i+1]
			t.pages[i] = page{start: a.start, end: b.end, writes: a.writes + b.writes}
		}
		t.pages = slices.Delete(t.pages, pairs, 2*pairs)
	}
	t.pages = append(t.pages, page{start: end - 1, end: end - 1})
}

func (p *page) hasRoom() bool {
	const longestUnit = 1 + 2*binary.MaxVarintLen64
	return p.detail != nil && len(p.detail) <= pageBytes-longestUnit
}

func (p *page) add(end int64, writes int) {
	distance := max(end-p.end, 0)
	if writes != 1 || distance == 0 {
		p.detail = binary.AppendUvarint(append(p.detail, 0), uint64(writes))
	}
	p.detail = binary.AppendUvarint(p.detail, uint64(distance))
	p.end += distance
	p.writes += writes
}

// units yields the end of each unit, and its writes.
func (p *page) units() iter.Seq2[int64, int] {
	return func(yield func(int64, int) bool) {
		rest, end := p.detail, p.start
		next := func() int64 {
			value, size := binary.Uvarint(rest)
			rest = rest[max(size, min(1, len(rest))):] // damage must not stop the walk from ending
			return int64(value)
		}
		for len(rest) > 0 {
			writes, distance := int64(1), next()
			if distance == 0 {
				writes = next()
				distance = next()
			}
			if end += distance; !yield(end, int(writes)) {
				return
			}
		}
	}
}
