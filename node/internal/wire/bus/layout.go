package bus

import (
	"encoding/binary"
	"math/bits"
	"strings"

	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/slot"
)

// Numbers on the bus are big-endian.
var wire = binary.BigEndian

const (
	signature = "RCmb"
	version   = 1
	// lightBit is set in the type of a frame that has only the prefix for a header.
	lightBit = 0x8000

	idSize     = len(ID{})
	ipSize     = 46
	bitmapSize = slot.Count / 8
)

// Offsets in a frame. A light frame's body follows the prefix.
const (
	atLength       = 4
	atVersion      = 8
	atPort         = 10
	atType         = 12
	atGossipCount  = 14
	prefixSize     = 16
	atCurrentEpoch = 16
	atConfigEpoch  = 24
	atOffset       = 32
	atSender       = 40
	atSlots        = 80
	atPrimary      = 2128
	atIP           = 2168
	atExtCount     = 2214
	atOtherPort    = 2246
	atBusPort      = 2248
	atFlags        = 2250
	atState        = 2252
	atFrameFlags   = 2253
	headerSize     = 2256
)

// Bits of the byte at atFrameFlags.
const (
	pausedBit = 1 << iota
	forceAckBit
	extendedBit
)

// Offsets in a gossip entry, which starts with the node's ID.
const (
	gossipPingSent     = 40
	gossipPongReceived = 44
	gossipIP           = 48
	gossipPort         = 94
	gossipBusPort      = 96
	gossipFlags        = 98
	gossipOtherPort    = 100
	gossipSize         = 104
)

// An extension starts with its length in four bytes, its kind in two, and two
// of padding. The length counts those, and is a multiple of extAlignment.
const (
	extHeaderSize = 8
	extAlignment  = 8
)

type extKind uint16

const (
	extHostname extKind = iota
	extNodename
	extForgotten
	extShard
	extClientIPv4
	extClientIPv6
	extClientPort
	extClientTLSPort
	extZone
)

// extSecret is Redis 8's use of a number that Valkey uses too.
const extSecret = extClientIPv4

// putBitmap sets the slots' bits. Slot 0 is the lowest bit of the first byte.
func putBitmap(bitmap []byte, slots slotset.Set) {
	for _, r := range slots {
		first, last := r[0]/8, r[1]/8
		head, tail := byte(0xff)<<(r[0]%8), byte(0xff)>>(7-r[1]%8)
		if first == last {
			bitmap[first] |= head & tail
			continue
		}
		bitmap[first] |= head
		copy(bitmap[first+1:last], evenBitmaps[1])
		bitmap[last] |= tail
	}
}

// evenBitmaps have no slot and every slot. Most of a real one is like either,
// and whole blocks are compared and copied faster than words.
var evenBitmaps = [2]string{strings.Repeat("\x00", bitmapSize), strings.Repeat("\xff", bitmapSize)}

// appendBitmap adds a bitmap's slots to an empty set. It looks only at the
// edges, where a bit differs from the one before.
func appendBitmap(slots slotset.Set, bitmap []byte) slotset.Set {
	const blockSize = 128
	var carry uint64
	first := -1
	for at := 0; at < bitmapSize; {
		if at%blockSize == 0 && string(bitmap[at:at+blockSize]) == evenBitmaps[carry][:blockSize] {
			at += blockSize
			continue
		}
		word := binary.LittleEndian.Uint64(bitmap[at:])
		for edges := word ^ (word<<1 | carry); edges != 0; edges &= edges - 1 {
			edge := at*8 + bits.TrailingZeros64(edges)
			if first < 0 {
				first = edge
			} else {
				slots, first = append(slots, slot.Range{first, edge - 1}), -1
			}
		}
		carry, at = word>>63, at+8
	}
	if first >= 0 {
		slots = append(slots, slot.Range{first, slot.Count - 1})
	}
	return slots
}
