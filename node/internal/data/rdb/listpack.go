package rdb

import (
	"encoding/binary"
	"errors"
	"math"
	"strconv"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/flavor"
)

// A listpack is its size and its count, then its elements, then packEnd. An
// element starts with a tag, and ends with its own size, for walking backwards.
const (
	listpackHeader = 6
	packEnd        = 0xFF
	// uncounted is the count in the header of a pack with too many elements for it.
	uncounted = math.MaxUint16

	tagString6  = 0x80 // a lower tag is itself an integer
	tagInt13    = 0xC0
	tagString12 = 0xE0
	tagString32 = 0xF0
	tagInt16    = 0xF1
	tagInt64    = 0xF4
)

// withTightListpacks is the first format whose servers write, and expect, the shortest back lengths.
const withTightListpacks flavor.Format = 14

// listpackIntWidths are the widths of the integers behind tagInt16 to tagInt64.
var listpackIntWidths = [...]int{2, 3, 4, 8}

var errListpack = errors.New("damaged listpack")

func parseListpack(blob []byte) ([]string, error) {
	in := cursor{rest: blob}
	size, count := in.uint(4), in.uint(2)
	elements := make([]string, 0, min(count, len(blob)/2))
	for len(in.rest) > 1 {
		before := len(in.rest)
		elements = append(elements, listpackElement(&in))
		// The wider form of a size differs by a leading 0.
		var scratch [5]byte
		tight := len(in.rest) > 0 && in.rest[0] != 0
		if want := appendBackLength(scratch[:0], before-len(in.rest), tight); string(in.take(len(want))) != string(want) {
			return nil, errListpack
		}
	}
	if in.byte() != packEnd || size != len(blob) || count != len(elements) && count != uncounted {
		return nil, errListpack
	}
	return elements, nil
}

func listpackElement(in *cursor) string {
	switch tag := int(in.byte()); {
	case tag < tagString6:
		return strconv.Itoa(tag)
	case tag < tagInt13:
		return string(in.take(tag - tagString6))
	case tag < tagString12:
		const unused = 16 - 13
		return strconv.Itoa(int(int16(tag<<8|int(in.byte())) << unused >> unused))
	case tag < tagString32:
		return string(in.take((tag-tagString12)<<8 | int(in.byte())))
	case tag == tagString32:
		return string(in.take(in.uint(4)))
	case tag <= tagInt64:
		return in.decimal(listpackIntWidths[tag-tagInt16])
	}
	in.fail()
	return ""
}

// listpack builds a listpack. Start with reset.
type listpack struct {
	buf   []byte
	count int
	// format is the one that it will be part of.
	format flavor.Format
}

func (l *listpack) reset() { l.buf, l.count = append(l.buf[:0], make([]byte, listpackHeader)...), 0 }

func (l *listpack) int(n int64) {
	start := len(l.buf)
	switch {
	case 0 <= n && n < tagString6:
		l.buf = append(l.buf, byte(n))
	case fits(n, 13):
		l.buf = append(l.buf, tagInt13|byte(n>>8)&0x1F, byte(n))
	default:
		i := 0
		for !fits(n, 8*listpackIntWidths[i]) {
			i++
		}
		l.buf = binary.LittleEndian.AppendUint64(append(l.buf, tagInt16+byte(i)), uint64(n))[:start+1+listpackIntWidths[i]]
	}
	l.endElement(start)
}

func (l *listpack) string(s string) {
	if n, ok := number.ParseInt(s); ok {
		l.int(n)
		return
	}
	start := len(l.buf)
	switch {
	case len(s) < 1<<6:
		l.buf = append(l.buf, tagString6|byte(len(s)))
	case len(s) < 1<<12:
		l.buf = append(l.buf, tagString12|byte(len(s)>>8), byte(len(s)))
	default:
		l.buf = binary.LittleEndian.AppendUint32(append(l.buf, tagString32), uint32(len(s)))
	}
	l.buf = append(l.buf, s...)
	l.endElement(start)
}

func (l *listpack) endElement(start int) {
	l.buf = appendBackLength(l.buf, len(l.buf)-start, l.format >= withTightListpacks)
	l.count++
}

// finish returns the listpack, which is valid until the next reset.
func (l *listpack) finish() []byte {
	l.buf = append(l.buf, packEnd)
	binary.LittleEndian.PutUint32(l.buf, uint32(len(l.buf)))
	binary.LittleEndian.PutUint16(l.buf[4:], uint16(min(l.count, uncounted)))
	return l.buf
}

// appendBackLength writes seven bits to a byte, and flags each byte but the first.
// Unless it is tight, from two bytes on it widens one number sooner than it needs to.
func appendBackLength(dst []byte, size int, tight bool) []byte {
	shift, reach := 0, size+1
	if tight {
		reach = size
	}
	if size >= 1<<7 {
		for shift = 7; reach >= 1<<(shift+7); {
			shift += 7
		}
	}
	dst = append(dst, byte(size>>shift))
	for shift -= 7; shift >= 0; shift -= 7 {
		dst = append(dst, byte(size>>shift)|0x80)
	}
	return dst
}

// fits reports whether n is a signed integer of that many bits.
func fits(n int64, bits int) bool { return n<<(64-bits)>>(64-bits) == n }
