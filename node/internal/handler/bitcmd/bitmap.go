package bitcmd

import (
	"encoding/binary"
	"math/bits"
)

// bitmap numbers its bits from the top bit of the first byte. Past its end it reads as zeros.
type bitmap []byte

const wordBits = 64

func (b bitmap) size() int64 { return 8 * int64(len(b)) }

func (b bitmap) bit(at int64) byte {
	if at >= b.size() {
		return 0
	}
	return b[at/8] >> (7 - at%8) & 1
}

func (b bitmap) setBit(at int64, bit byte) {
	shift := 7 - at%8
	b[at/8] = b[at/8]&^(1<<shift) | bit<<shift
}

// field reads an unsigned number, top bit first.
func (b bitmap) field(at, width int64) (n uint64) {
	for i := range width {
		n = n<<1 | uint64(b.bit(at+i))
	}
	return n
}

func (b bitmap) setField(at, width int64, n uint64) {
	for i := range width {
		b.setBit(at+i, byte(n>>(width-1-i)&1))
	}
}

// chunk returns the bits from start up to end or the next word boundary, and how many they are.
func (b bitmap) chunk(start, end int64) (chunk uint64, width int64) {
	if width = min(wordBits-start%wordBits, end-start); width == wordBits {
		return binary.BigEndian.Uint64(b[start/8:]), width
	}
	return b.field(start, width), width
}

// count returns the number of ones from start up to end.
func (b bitmap) count(start, end int64) (ones int) {
	for start < end {
		chunk, width := b.chunk(start, end)
		ones += bits.OnesCount64(chunk)
		start += width
	}
	return ones
}

// find returns where a bit first occurs from start up to end, or -1.
func (b bitmap) find(bit, start, end int64) int64 {
	for start < end {
		chunk, width := b.chunk(start, end)
		if bit == 0 {
			chunk = ^chunk
		}
		if chunk <<= wordBits - width; chunk != 0 {
			return start + int64(bits.LeadingZeros64(chunk))
		}
		start += width
	}
	return -1
}
