package rdb

import (
	"encoding/binary"
	"math"

	"github.com/shardlab/shardlab/node/internal/base/number"
)

func appendLength(dst []byte, n int) []byte { return appendUint(dst, uint64(n)) }

func appendUint(dst []byte, n uint64) []byte {
	switch {
	case n < 1<<6:
		return append(dst, byte(n))
	case n < 1<<14:
		return append(dst, length14|byte(n>>8), byte(n))
	case n <= math.MaxUint32:
		return binary.BigEndian.AppendUint32(append(dst, length32), uint32(n))
	}
	return binary.BigEndian.AppendUint64(append(dst, length64), n)
}

func appendMillis(dst []byte, at int64) []byte {
	return binary.LittleEndian.AppendUint64(dst, uint64(at))
}

func appendPackedHead(dst []byte, packed, plain int) []byte {
	return appendLength(appendLength(append(dst, stringLZF), packed), plain)
}

// appendStringHead is appendString for a long string, which leaves the body to its caller.
func appendStringHead(dst, s []byte, z *deflater) (head, body []byte) {
	if packed := deflate(z, s); packed != nil {
		return appendPackedHead(dst, len(packed), len(s)), packed
	}
	return appendLength(dst, len(s)), s
}

// appendString writes the shortest form that it may: with a nil z, none that is compressed.
func appendString[S string | []byte](dst []byte, s S, z *deflater) []byte {
	if packed := deflate(z, s); packed != nil {
		return append(appendPackedHead(dst, len(packed), len(s)), packed...)
	}
	switch n, isInt := number.ParseInt(s); {
	case !isInt || n != int64(int32(n)):
		return append(appendLength(dst, len(s)), s...)
	case n == int64(int8(n)):
		return append(dst, stringInt8, byte(n))
	case n == int64(int16(n)):
		return binary.LittleEndian.AppendUint16(append(dst, stringInt16), uint16(n))
	default:
		return binary.LittleEndian.AppendUint32(append(dst, stringInt32), uint32(n))
	}
}
