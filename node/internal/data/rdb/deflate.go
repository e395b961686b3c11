package rdb

import (
	"math/bits"
	"slices"

	"github.com/shardlab/shardlab/node/internal/system/config"
)

// deflater is the memory that compressing takes, kept from string to string.
type deflater struct {
	// seen has, by the hash of three bytes, where they last began.
	seen   []uint32
	packed []byte
}

// deflaterFor returns nil if rdbcompression is off.
func deflaterFor(cfg *config.Config) *deflater {
	if !cfg.RDBCompression {
		return nil
	}
	return &deflater{}
}

// deflate returns s as LZF, valid until z is next used. It returns nil where a
// real server would not compress: s is short, or would gain too little.
func deflate[S string | []byte](z *deflater, s S) []byte {
	const longestPlain, leastGain, mostHashBits = 20, 4, 14
	if z == nil || len(s) <= longestPlain {
		return nil
	}
	// Finding out that a long string gains nothing would take long, and as much memory again.
	const sample = 64 << 10
	if len(s) > 4*sample && deflate(z, s[:sample]) == nil && deflate(z, s[len(s)/2:][:sample]) == nil {
		return nil
	}
	hashBits := min(bits.Len(uint(len(s))), mostHashBits)
	z.seen = slices.Grow(z.seen[:0], 1<<hashBits)[:1<<hashBits]
	clear(z.seen)

	packed, done := z.packed[:0], 0
	for at := 0; at+shortestMatch <= len(s); {
		hash := (uint32(s[at]) | uint32(s[at+1])<<8 | uint32(s[at+2])<<16) * 0x9E3779B1 >> (32 - hashBits)
		from, length := int(z.seen[hash]), 0
		if z.seen[hash] = uint32(at); from < at && at-from <= farthestMatch {
			for limit := min(longestMatch, len(s)-at); length < limit && s[from+length] == s[at+length]; {
				length++
			}
		}
		if length < shortestMatch {
			at += 1 + min((at-done)/64, 15) // hurry through what does not repeat
			continue
		}
		packed = appendMatch(appendLiterals(packed, s[done:at]), at-from, length)
		at += length
		done = at
	}
	if z.packed = packed; done == 0 {
		return nil
	}
	if z.packed = appendLiterals(packed, s[done:]); len(z.packed) > len(s)-leastGain {
		return nil
	}
	return z.packed
}

func appendLiterals[S string | []byte](dst []byte, s S) []byte {
	for len(s) > 0 {
		n := min(len(s), longestLiteral)
		dst, s = append(append(dst, byte(n-1)), s[:n]...), s[n:]
	}
	return dst
}

func appendMatch(dst []byte, distance, length int) []byte {
	count, offset := length-matchBias, distance-1
	dst = append(dst, byte(min(count, longMatch)<<5|offset>>8))
	if count >= longMatch {
		dst = append(dst, byte(count-longMatch))
	}
	return append(dst, byte(offset))
}
