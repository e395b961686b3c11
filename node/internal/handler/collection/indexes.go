package collection

import "github.com/shardlab/shardlab/node/internal/core/engine"

// Indexes is an inclusive range of positions. A negative one counts from the back.
type Indexes struct{ First, Last int64 }

// ParseIndexes parses arguments i and i+1.
func ParseIndexes(c *engine.Call, i int) (r Indexes, err error) {
	if r.First, err = c.Int(i); err != nil {
		return r, err
	}
	r.Last, err = c.Int(i + 1)
	return r, err
}

// Span returns the part of the range that lies within a length, as slice bounds.
func (r Indexes) Span(length int) (start, end int) {
	first, last := max(fromFront(r.First, length), 0), min(fromFront(r.Last, length), int64(length)-1)
	if first > last {
		return 0, 0
	}
	return int(first), int(last) + 1
}

func fromFront(index int64, length int) int64 {
	if index < 0 {
		return index + int64(length)
	}
	return index
}

// Limit is the option LIMIT offset count. A negative count takes all the rest.
type Limit struct{ Offset, Count int64 }

// NoLimit takes everything.
var NoLimit = Limit{Count: -1}

// ParseLimit parses arguments i and i+1.
func ParseLimit(c *engine.Call, i int) (Limit, error) {
	r, err := ParseIndexes(c, i)
	return Limit{Offset: r.First, Count: r.Last}, err
}

// Span returns what the limit takes of a length, as slice bounds.
func (l Limit) Span(length int) (start, end int) {
	start = AtMost(max(l.Offset, 0), length)
	if l.Count < 0 {
		return start, length
	}
	return start, start + AtMost(l.Count, length-start)
}

// AtMost returns a client's count, cut down to the length that there is.
func AtMost(count int64, length int) int { return int(min(count, int64(length))) }
