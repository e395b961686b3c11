package hll

import (
	"encoding/binary"
)

// murmur64A is Austin Appleby's MurmurHash64A, with the seed that the format fixes.
func murmur64A(s string) uint64 {
	const seed, multiplier, shift = 0xADC83B19, 0xC6A4A7935BD1E995, 47
	fold := func(x uint64) uint64 { return x ^ x>>shift }

	hash := seed ^ uint64(len(s))*multiplier
	for len(s) > 0 {
		var block [8]byte
		n := copy(block[:], s)
		word := binary.LittleEndian.Uint64(block[:])
		if n == len(block) {
			word = fold(word*multiplier) * multiplier
		}
		hash, s = (hash^word)*multiplier, s[n:]
	}
	return fold(fold(hash) * multiplier)
}
