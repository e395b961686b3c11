package bus

import (
	"errors"
	"fmt"
	"io"
	"slices"
)

// Limits on the length of a frame.
const (
	// MaxFrameSize leaves room for as much gossip as a header can count.
	MaxFrameSize = 8 << 20
	// MaxPublishSize leaves room for a channel and a message of 512 MB each.
	MaxPublishSize = 1<<30 + MaxFrameSize
)

// ErrNotAFrame says that a stream does not continue with a frame. Nothing more
// can be read from it.
var ErrNotAFrame = errors.New("not a bus frame")

// Prefix is the start of a frame, which tells its length. It is read apart
// from the rest so that an idle link needs no buffer.
type Prefix [prefixSize]byte

// Await reads the prefix of the next frame.
func (p *Prefix) Await(r io.Reader) error {
	_, err := io.ReadFull(r, p[:])
	return err
}

// AppendFrame reads the rest of the frame, and appends all of it to dst. Memory
// grows with the bytes that arrive, not with the length that is claimed.
func (p *Prefix) AppendFrame(dst []byte, r io.Reader) ([]byte, error) {
	length, err := frameLength(p[:])
	if err != nil {
		return dst, err
	}
	const firstStep = 16 << 10
	end := len(dst) + length
	for dst = append(dst, p[:]...); len(dst) < end; {
		have := len(dst)
		step := min(end-have, max(have, firstStep))
		dst = slices.Grow(dst, step)[:have+step]
		if _, err := io.ReadFull(r, dst[have:]); err != nil {
			return dst[:have], err
		}
	}
	return dst, nil
}

func frameLength(b []byte) (int, error) {
	if len(b) < prefixSize || string(b[:len(signature)]) != signature {
		return 0, fmt.Errorf("%w: it does not start with %q", ErrNotAFrame, signature)
	}
	shortest, longest := uint32(headerSize), uint32(MaxFrameSize)
	kind, light := frameType(b)
	if light {
		shortest = prefixSize
	}
	if kind.IsPublish() {
		longest = MaxPublishSize
	}
	length := wire.Uint32(b[atLength:])
	if length < shortest || length > longest {
		return 0, fmt.Errorf("%w: a %v frame cannot be %d bytes long", ErrNotAFrame, kind, length)
	}
	return int(length), nil
}

func frameType(b []byte) (kind Type, light bool) {
	word := wire.Uint16(b[atType:])
	return Type(word &^ lightBit), word&lightBit != 0
}
