package rdb

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"
	"unsafe"
)

// reader decodes the format's lengths and strings. After its first failure it
// returns only zeros, so callers need check err only before they act on a result.
type reader struct {
	// window is input that is at hand. It is peeked from source, if there is one,
	// and only the part that has been used is ever taken from there.
	window []byte
	used   int
	source *bufio.Reader

	offset int64  // of the window
	sum    uint64 // of what came before the window
	// inflatable is how many more bytes compressed strings may expand to.
	inflatable int
	// announced is the last count that was read.
	announced uint64
	// scratch and inflated hold a string that is not in the window as it is.
	scratch, inflated []byte
	// elements is the memory that element cuts its strings from.
	elements strings.Builder
	err      error
}

func (r *reader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

func (r *reader) failf(format string, args ...any) { r.fail(fmt.Errorf(format, args...)) }

// release takes the bytes that have been used out of the source.
func (r *reader) release() {
	r.sum = checksum(r.sum, r.window[:r.used])
	_, _ = r.source.Discard(r.used) // they are buffered, so it cannot fail
	r.offset += int64(r.used)
	r.window, r.used = nil, 0
}

// await reports whether the next n bytes are in the window. n must fit any buffer.
func (r *reader) await(n int) bool {
	switch {
	case r.err != nil:
	case len(r.window)-r.used >= n:
		return true
	case r.source == nil:
		r.fail(io.ErrUnexpectedEOF)
	default:
		r.release()
		if _, err := r.source.Peek(n); errors.Is(err, io.EOF) {
			r.fail(io.ErrUnexpectedEOF)
		} else if err != nil {
			r.fail(err)
		}
		r.window, _ = r.source.Peek(r.source.Buffered())
	}
	return r.err == nil
}

// fixed returns the next few bytes, at most 16. They are valid until the next read.
func (r *reader) fixed(n int) []byte {
	if !r.await(n) {
		return make([]byte, n)
	}
	r.used += n
	return r.window[r.used-n : r.used]
}

func (r *reader) byte() byte { return r.fixed(1)[0] }

func (r *reader) millis() int64 { return int64(binary.LittleEndian.Uint64(r.fixed(8))) }

func (r *reader) uint() uint64 { return r.uintFrom(r.byte()) }

func (r *reader) uintFrom(first byte) uint64 {
	switch {
	case first < length14:
		return uint64(first)
	case first < length32:
		return uint64(first&^length14)<<8 | uint64(r.byte())
	case first == length32:
		return uint64(binary.BigEndian.Uint32(r.fixed(4)))
	case first == length64:
		return binary.BigEndian.Uint64(r.fixed(8))
	}
	r.failf("unknown length encoding %#x", first)
	return 0
}

// counted reads a count, and yields that many times or until reading fails.
func (r *reader) counted() iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		count := r.uint()
		r.announced = count
		for i := range count {
			if r.err != nil || !yield(i) {
				return
			}
		}
	}
}

// raw returns the next n bytes. They are valid until the next read.
func (r *reader) raw(n uint64) []byte {
	if n <= uint64(len(r.window)-r.used) {
		r.used += int(n)
		return r.window[r.used-int(n) : r.used]
	}
	r.scratch = r.scratch[:0]
	for n > 0 && r.await(1) {
		part := r.raw(min(n, uint64(len(r.window)-r.used)))
		if cap(r.scratch)-len(r.scratch) < len(part) {
			r.scratch = slices.Grow(r.scratch, int(min(n, uint64(len(r.scratch)+len(part)))))
		}
		r.scratch = append(r.scratch, part...)
		n -= uint64(len(part))
	}
	return r.scratch
}

// bytes reads a string in any of its forms. It is valid until the next read.
func (r *reader) bytes() []byte {
	var n int64
	switch first := r.byte(); first {
	case stringInt8, stringInt16, stringInt32:
		n = signed(r.fixed(1 << (first - stringInt8)))
	case stringLZF:
		return r.compressed()
	default:
		return r.raw(r.uintFrom(first))
	}
	r.scratch = strconv.AppendInt(r.scratch[:0], n, 10)
	return r.scratch
}

func (r *reader) string() string { return string(r.bytes()) }

// element is string for a caller that keeps only a clone. It is a part of the window
// if that never moves, and otherwise many share an allocation.
func (r *reader) element() string {
	const block = 4 << 10
	p := r.bytes()
	if start := r.used - len(p); r.source == nil && len(p) > 0 && start >= 0 && &p[0] == &r.window[start] {
		return unsafe.String(&p[0], len(p))
	}
	if r.elements.Cap()-r.elements.Len() < len(p) {
		size := max(min(2*r.elements.Cap(), block), len(p))
		r.elements.Reset()
		r.elements.Grow(size)
	}
	r.elements.Write(p)
	return r.elements.String()[r.elements.Len()-len(p):]
}

func (r *reader) compressed() []byte {
	packed, length := r.uint(), r.uint()
	if length > uint64(r.inflatable) {
		r.failf("a compressed string of %d bytes is too large", length)
	}
	input := r.raw(packed)
	if r.err != nil {
		return nil
	}
	r.inflatable -= int(length)
	var err error
	r.inflated, err = inflate(r.inflated, input, int(length))
	r.fail(err)
	return r.inflated
}

func (r *reader) double() float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(r.fixed(8)))
}

// signed decodes a little-endian integer of one to eight bytes.
func signed(p []byte) int64 {
	var wide [8]byte
	copy(wide[8-len(p):], p)
	return int64(binary.LittleEndian.Uint64(wide[:])) >> (8 * (8 - len(p)))
}
