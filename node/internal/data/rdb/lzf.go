package rdb

import (
	"errors"
	"slices"
)

// LZF is runs of literal bytes, and matches that repeat earlier output. A match
// has its count in three bits, and in one more byte if those say longMatch.
const (
	longestLiteral = 32
	longMatch      = 7
	matchBias      = 2 // a match is this much longer than its count
	shortestMatch  = 1 + matchBias
	longestMatch   = longMatch + 255 + matchBias
	farthestMatch  = 1 << 13
)

var errLZF = errors.New("invalid LZF compressed string")

// inflate expands LZF data, which must come to exactly length bytes. It reuses buf if that has room.
func inflate(buf, input []byte, length int) ([]byte, error) {
	const bestRatio = longestMatch / 3 // which takes three bytes to say
	if length/bestRatio > len(input) {
		return nil, errLZF
	}
	output := slices.Grow(buf[:0], length)
	for in := (cursor{rest: input}); len(in.rest) > 0; {
		control := int(in.byte())
		if control < longestLiteral {
			literal := in.take(control + 1)
			if in.overrun || len(output)+len(literal) > length {
				return nil, errLZF
			}
			output = append(output, literal...)
			continue
		}
		count := control >> 5
		if count == longMatch {
			count += int(in.byte())
		}
		count += matchBias
		from := len(output) - (control&0x1F<<8 | int(in.byte())) - 1
		if in.overrun || from < 0 || len(output)+count > length {
			return nil, errLZF
		}
		for i := range count { // one at a time, as a match may overlap its own output
			output = append(output, output[from+i])
		}
	}
	if len(output) != length {
		return nil, errLZF
	}
	return output, nil
}
