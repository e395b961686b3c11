// Package blocks has a queue of bytes that never moves them. One array for all
// would be copied whenever it grew, and Go cannot interrupt a long copy.
package blocks

import (
	"io"
	"slices"
)

// Queue holds bytes in blocks of one size, all but the last of which are full.
type Queue struct {
	blockSize int
	blocks    [][]byte
	length    int
	spare     []byte
}

// NewQueue returns an empty queue.
func NewQueue(blockSize int) *Queue { return &Queue{blockSize: blockSize} }

// Len returns the number of bytes.
func (q *Queue) Len() int { return q.length }

// Add adds a copy of p at the end.
func (q *Queue) Add(p []byte) {
	for q.length += len(p); len(p) > 0; {
		if n := len(q.blocks); n == 0 {
			q.blocks = append(q.blocks, nil) // the first grows by itself, so a short queue stays small
		} else if len(q.blocks[n-1]) == q.blockSize {
			q.blocks, q.spare = append(q.blocks, slices.Grow(q.spare, q.blockSize)), nil
		}
		last := &q.blocks[len(q.blocks)-1]
		n := min(len(p), q.blockSize-len(*last))
		*last, p = append(*last, p[:n]...), p[n:]
	}
}

// Write is Add as an io.Writer.
func (q *Queue) Write(p []byte) (int, error) {
	q.Add(p)
	return len(p), nil
}

// Take removes the first block of a queue that is not empty. The caller may keep it.
func (q *Queue) Take() []byte {
	first := q.blocks[0]
	q.blocks[0], q.blocks, q.length = nil, q.blocks[1:], q.length-len(first)
	return first
}

// WriteTo moves all the bytes to w.
func (q *Queue) WriteTo(w io.Writer) (written int64, err error) {
	for err == nil && q.length > 0 {
		var n int
		n, err = w.Write(q.Take())
		written += int64(n)
	}
	return written, err
}

// Trim drops the oldest blocks that are not needed to hold so many bytes. The last stays.
func (q *Queue) Trim(length int64) {
	for len(q.blocks) > 1 && int64(q.length-q.blockSize) >= length {
		q.spare = q.Take()[:0]
	}
}

// Last returns a copy of the newest n bytes, of which there must be so many.
func (q *Queue) Last(n int) []byte {
	tail, skip := make([]byte, 0, n), q.length-n
	for _, block := range q.blocks[skip/q.blockSize:] {
		tail, skip = append(tail, block[skip%q.blockSize:]...), 0
	}
	return tail
}
