package bus

import (
	"errors"
	"fmt"
)

// Limits on the length of a frame.
const (
	// maxFrameSize leaves room for as much gossip as a header can count.
	maxFrameSize = 8 << 20
	// maxPublishSize leaves room for a channel and a message of 512 MB each.
	maxPublishSize = 1<<30 + maxFrameSize
)

// ErrNotAFrame says that a stream does not continue with a frame. Nothing more
// can be read from it.
var ErrNotAFrame = errors.New("not a bus frame")

// Splitter cuts a stream into frames. It holds memory only while a frame is
// incomplete, and then as much as has arrived, whatever length was claimed.
// The zero value is ready to use.
type Splitter struct {
	partial []byte
}

// Feed takes the next bytes of the stream, and calls handle with each frame
// that they complete. A frame's bytes are valid only during the call.
func (s *Splitter) Feed(p []byte, handle func(frame []byte)) error {
	held := len(s.partial) > 0
	if held {
		s.partial = append(s.partial, p...)
		p = s.partial
	}
	for len(p) >= prefixSize {
		length, err := frameLength(p)
		if err != nil {
			s.partial = nil
			return err
		}
		if length > len(p) {
			break
		}
		handle(p[:length])
		p, held = p[length:], false
	}
	if !held {
		s.partial = append([]byte(nil), p...)
	}
	return nil
}

func frameLength(b []byte) (int, error) {
	if len(b) < prefixSize || string(b[:len(signature)]) != signature {
		return 0, fmt.Errorf("%w: it does not start with %q", ErrNotAFrame, signature)
	}
	shortest, longest := uint32(headerSize), uint32(maxFrameSize)
	kind, light := frameType(b)
	if light {
		shortest = prefixSize
	}
	if kind.IsPublish() {
		longest = maxPublishSize
	}
	length := wire.Uint32(b[atLength:])
	if length < shortest || length > longest {
		return 0, fmt.Errorf("%w: a %v frame cannot be %d bytes long", ErrNotAFrame, kind, length)
	}
	return int(length), nil
}

// TypeOf returns the type of a frame that a Splitter has cut, even if it is malformed.
func TypeOf(frame []byte) Type {
	kind, _ := frameType(frame)
	return kind
}

func frameType(b []byte) (kind Type, light bool) {
	word := wire.Uint16(b[atType:])
	return Type(word &^ lightBit), word&lightBit != 0
}
