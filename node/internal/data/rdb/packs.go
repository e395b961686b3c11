package rdb

import (
	"errors"
	"math/bits"
	"strconv"
)

// The other compact forms are only ever read. Each is a blob that holds strings.

var (
	errIntset  = errors.New("damaged intset")
	errZiplist = errors.New("damaged ziplist")
	errZipmap  = errors.New("damaged zipmap")
)

// parseIntset reads a width, a count, and that many integers in ascending order.
func parseIntset(blob []byte) ([]string, error) {
	in := cursor{rest: blob}
	width, count := in.uint(4), in.uint(4)
	if in.overrun || width != 2 && width != 4 && width != 8 || len(in.rest) != width*count {
		return nil, errIntset
	}
	members := make([]string, count)
	var previous int64
	for i := range members {
		n := signed(in.take(width))
		if i > 0 && n <= previous {
			return nil, errIntset
		}
		members[i], previous = strconv.FormatInt(n, 10), n
	}
	return members, nil
}

// parseZiplist reads what came before the listpack. Its elements start with the
// size of the one before, and its header says where the last one is.
func parseZiplist(blob []byte) ([]string, error) {
	in := cursor{rest: blob}
	size, lastAt, count := in.uint(4), in.uint(4), in.uint(2)
	var elements []string
	previousSize := 0
	for len(in.rest) > 1 {
		before := len(in.rest)
		if zipLength(&in) != previousSize {
			return nil, errZiplist
		}
		elements = append(elements, ziplistElement(&in))
		previousSize = before - len(in.rest)
	}
	if in.byte() != packEnd || size != len(blob) || lastAt != size-1-previousSize ||
		count != len(elements) && count != uncounted {
		return nil, errZiplist
	}
	return elements, nil
}

func ziplistElement(in *cursor) string {
	const (
		int16Tag, int32Tag, int64Tag, int24Tag, int8Tag = 0xC0, 0xD0, 0xE0, 0xF0, 0xFE
		zeroTag                                         = 0xF1 // those up to int8Tag stand for 0 to 12
	)
	switch tag := int(in.byte()); {
	case tag < length14:
		return string(in.take(tag))
	case tag < length32:
		return string(in.take((tag-length14)<<8 | int(in.byte())))
	case tag < int16Tag:
		return string(in.take(int(bits.ReverseBytes32(uint32(in.uint(4))))))
	case tag == int8Tag:
		return in.decimal(1)
	case tag == int16Tag:
		return in.decimal(2)
	case tag == int24Tag:
		return in.decimal(3)
	case tag == int32Tag:
		return in.decimal(4)
	case tag == int64Tag:
		return in.decimal(8)
	case zeroTag <= tag && tag < int8Tag:
		return strconv.Itoa(tag - zeroTag)
	}
	in.fail()
	return ""
}

// parseZipmap reads the oldest form of a small hash. A value may have unused bytes after it.
func parseZipmap(blob []byte) ([]string, error) {
	in := cursor{rest: blob}
	count := in.byte()
	var elements []string
	for len(in.rest) > 1 {
		name := in.take(zipLength(&in))
		length, unused := zipLength(&in), in.uint(1)
		elements = append(elements, string(name), string(in.take(length)))
		in.take(unused)
	}
	if in.byte() != packEnd || count != zipWide && 2*int(count) != len(elements) {
		return nil, errZipmap
	}
	return elements, nil
}

// zipWide stands for a number that is too large for one byte.
const zipWide = 254

func zipLength(in *cursor) int {
	switch first := in.uint(1); first {
	case zipWide:
		return in.uint(4)
	case packEnd:
		in.fail()
		return 0
	default:
		return first
	}
}
