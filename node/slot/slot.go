// Package slot maps keys to the hash slots that a cluster divides among its
// primaries.
package slot

import (
	"strconv"
	"strings"
)

// Count is the number of hash slots.
const Count = 16384

// Of returns the slot of a key.
func Of(key string) int {
	if tag, ok := Tag(key); ok {
		key = tag
	}
	return int(crc16(key) % Count)
}

// Tag returns a key's hash tag: what lies between its first "{" and the next
// "}", unless that is empty. Keys with the same tag share a slot.
func Tag(key string) (tag string, ok bool) {
	open := strings.IndexByte(key, '{')
	if open < 0 {
		return "", false
	}
	length := strings.IndexByte(key[open+1:], '}')
	if length <= 0 {
		return "", false
	}
	return key[open+1 : open+1+length], true
}

// crc16 is CRC-16/XMODEM, a byte at a time. The shifts are its polynomial,
// x¹² + x⁵ + 1.
func crc16(s string) uint16 {
	var crc uint16
	for i := range len(s) {
		x := crc>>8 ^ uint16(s[i])
		x ^= x >> 4
		crc = crc<<8 ^ x<<12 ^ x<<5 ^ x
	}
	return crc
}

// Range is a run of slots: the first and the last.
type Range [2]int

// Len returns how many slots the range holds.
func (r Range) Len() int { return r[1] - r[0] + 1 }

// Contains reports whether the range holds a slot.
func (r Range) Contains(slot int) bool { return r[0] <= slot && slot <= r[1] }

// String returns the form that CLUSTER NODES uses: "0-5460", or "866" for one slot.
func (r Range) String() string {
	if r[0] == r[1] {
		return strconv.Itoa(r[0])
	}
	return strconv.Itoa(r[0]) + "-" + strconv.Itoa(r[1])
}
