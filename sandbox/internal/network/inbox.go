package network

import (
	"bytes"
	"encoding/binary"
	"sync"
)

// inbox is a queue of bytes that counts long runs of zeros and does not store
// them. Nine tenths of a short bus frame are the zeros of its slot map, and a
// failover among a thousand nodes has half a million such frames in flight.
type inbox struct {
	// pieces each have two counts: of the bytes that follow, and of the zeros after those.
	pieces bytes.Buffer
	// stored and zeros are what is left of the piece that is being read.
	stored, zeros int
	size          int
}

// inboxes are shared, so that an idle link has none.
var inboxes = sync.Pool{New: func() any { return new(inbox) }}

// zeroBlock is the unit in which zeros are looked for.
type zeroBlock [64]byte

const blockSize = len(zeroBlock{})

func startsWithZeroBlock(p []byte) bool { return len(p) >= blockSize && zeroBlock(p) == zeroBlock{} }

// len is 0 for a nil inbox.
func (in *inbox) len() int {
	if in == nil {
		return 0
	}
	return in.size
}

func (in *inbox) write(p []byte) {
	in.size += len(p)
	for len(p) > 0 {
		stored := 0
		for stored < len(p) && !startsWithZeroBlock(p[stored:]) {
			stored = min(stored+blockSize, len(p))
		}
		end := stored
		for startsWithZeroBlock(p[end:]) {
			end += blockSize
		}
		var counts [8]byte
		binary.NativeEndian.PutUint32(counts[:], uint32(stored))
		binary.NativeEndian.PutUint32(counts[4:], uint32(end-stored))
		in.pieces.Write(counts[:])
		in.pieces.Write(p[:stored])
		p = p[end:]
	}
}

func (in *inbox) read(p []byte) int {
	p = p[:min(len(p), in.size)]
	for rest := p; len(rest) > 0; {
		if in.stored == 0 && in.zeros == 0 {
			counts := in.pieces.Next(8)
			in.stored, in.zeros = int(binary.NativeEndian.Uint32(counts)), int(binary.NativeEndian.Uint32(counts[4:]))
		}
		stored := copy(rest, in.pieces.Next(min(in.stored, len(rest))))
		zeros := min(in.zeros, len(rest)-stored)
		clear(rest[stored : stored+zeros])
		in.stored, in.zeros, rest = in.stored-stored, in.zeros-zeros, rest[stored+zeros:]
	}
	in.size -= len(p)
	return len(p)
}

// release drops what the inbox holds, and gives it to another link.
func (in *inbox) release() {
	in.pieces.Reset()
	in.stored, in.zeros, in.size = 0, 0, 0
	inboxes.Put(in)
}
