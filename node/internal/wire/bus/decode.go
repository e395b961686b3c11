package bus

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
)

// ErrMalformed is wrapped by every error of Decode. The frames that follow a
// malformed one can still be read.
var ErrMalformed = errors.New("malformed bus frame")

func malformed(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrMalformed, fmt.Sprintf(format, args...))
}

// Decoder decodes frames into memory that it reuses, so that a heartbeat
// leaves no garbage. The zero value is ready to use.
type Decoder struct {
	frame Frame
	// lastIP is kept because the nodes of a cluster often share one.
	lastIP string
}

// mostGossipKept is room for any heartbeat but one that describes a whole large cluster.
const mostGossipKept = 256

// Decode decodes one whole frame. The result and its slices hold until the
// next call, and none of it points into b. Of a frame whose type is unknown,
// only the header is read.
func (d *Decoder) Decode(b []byte) (*Frame, error) {
	if length, err := frameLength(b); err != nil || length != len(b) {
		return nil, malformed("%d bytes are not one frame", len(b))
	}
	if v := wire.Uint16(b[atVersion:]); v != version {
		return nil, malformed("version %d", v)
	}
	f := &d.frame
	if cap(f.Gossip) > mostGossipKept {
		f.Gossip = nil
	}
	*f = Frame{Header: Header{Slots: f.Slots[:0]}, Gossip: f.Gossip[:0]}
	f.Type, f.Light = frameType(b)

	var err error
	if f.Light {
		err = decodeLight(f, b[prefixSize:])
	} else if err = d.decodeHeader(&f.Header, b); err == nil {
		err = d.decodeBody(f, b[:headerSize], b[headerSize:])
	}
	if err != nil {
		return nil, err
	}
	return f, nil
}

func decodeLight(f *Frame, body []byte) error {
	switch {
	case f.Type.IsPublish():
		return decodePublish(f, body)
	case f.Type == Module:
		return nil
	}
	return malformed("a %v frame cannot be light", f.Type)
}

func (d *Decoder) decodeHeader(h *Header, b []byte) (err error) {
	h.Sender, h.Primary = ID(b[atSender:]), ID(b[atPrimary:])
	if !h.Sender.valid() || !h.Primary.IsZero() && !h.Primary.valid() {
		return malformed("invalid node ID in the header")
	}
	h.Address.Port = wire.Uint16(b[atPort:])
	h.Address.OtherPort = wire.Uint16(b[atOtherPort:])
	h.Address.BusPort = wire.Uint16(b[atBusPort:])
	h.Flags = Flags(wire.Uint16(b[atFlags:]))
	h.CurrentEpoch = wire.Uint64(b[atCurrentEpoch:])
	h.ConfigEpoch = wire.Uint64(b[atConfigEpoch:])
	h.Slots = appendBitmap(h.Slots, b[atSlots:])
	h.Offset = int64(wire.Uint64(b[atOffset:]))
	h.ClusterDown = b[atState] != 0
	h.Paused = b[atFrameFlags]&pausedBit != 0
	h.ForceAck = b[atFrameFlags]&forceAckBit != 0
	h.Extended = b[atFrameFlags]&extendedBit != 0
	h.Address.IP, err = d.decodeIP(b[atIP:])
	return err
}

func (d *Decoder) decodeBody(f *Frame, header, body []byte) error {
	wantSize := len(body)
	switch f.Type {
	case Ping, Pong, Meet:
		return d.decodeHeartbeat(f, header, body)
	case Publish, PublishShard:
		return decodePublish(f, body)
	case AuthRequest, AuthAck, MFStart:
		wantSize = 0
	case Fail:
		if wantSize = idSize; len(body) == wantSize {
			f.About = ID(body)
		}
	case Update:
		if wantSize = 8 + idSize + bitmapSize; len(body) == wantSize {
			f.About = ID(body[8:])
			f.Claim = Claim{ConfigEpoch: wire.Uint64(body), Slots: appendBitmap(nil, body[8+idSize:])}
		}
	}
	if len(body) != wantSize {
		return malformed("a %v frame has a body of %d bytes, not %d", f.Type, len(body), wantSize)
	}
	return nil
}

func decodePublish(f *Frame, body []byte) error {
	if len(body) < 8 {
		return malformed("a %v frame is cut short", f.Type)
	}
	channel, message, text := wire.Uint32(body), wire.Uint32(body[4:]), body[8:]
	if uint64(channel)+uint64(message) != uint64(len(text)) {
		return malformed("a channel of %d bytes and a message of %d do not make %d", channel, message, len(text))
	}
	f.Channel, f.Message = string(text[:channel]), string(text[channel:])
	return nil
}

func (d *Decoder) decodeHeartbeat(f *Frame, header, body []byte) (err error) {
	count := int(wire.Uint16(header[atGossipCount:]))
	if count*gossipSize > len(body) {
		return malformed("%d gossip entries do not fit in %d bytes", count, len(body))
	}
	f.Gossip = slices.Grow(f.Gossip, count)
	for range count {
		if err = d.decodeGossip(f, body[:gossipSize]); err != nil {
			return err
		}
		body = body[gossipSize:]
	}
	if f.Extended {
		for range wire.Uint16(header[atExtCount:]) {
			if body, err = decodeExtension(&f.Extensions, body); err != nil {
				return err
			}
		}
	}
	if len(body) > 0 {
		return malformed("%d bytes follow the end of a %v frame", len(body), f.Type)
	}
	return nil
}

func (d *Decoder) decodeGossip(f *Frame, b []byte) error {
	ip, err := d.decodeIP(b[gossipIP:])
	if err != nil {
		return err
	}
	if !ID(b).valid() {
		return malformed("invalid node ID in gossip")
	}
	f.Gossip = append(f.Gossip, Gossip{
		ID: ID(b),
		Address: Address{
			IP:        ip,
			Port:      wire.Uint16(b[gossipPort:]),
			OtherPort: wire.Uint16(b[gossipOtherPort:]),
			BusPort:   wire.Uint16(b[gossipBusPort:]),
		},
		Flags:        Flags(wire.Uint16(b[gossipFlags:])),
		PingSent:     wire.Uint32(b[gossipPingSent:]),
		PongReceived: wire.Uint32(b[gossipPongReceived:]),
	})
	return nil
}

// decodeExtension skips a kind that it does not know, so that newer servers
// can join.
func decodeExtension(e *Extensions, b []byte) (rest []byte, err error) {
	if len(b) < extHeaderSize {
		return nil, malformed("an extension is cut short")
	}
	length, kind := wire.Uint32(b), extKind(wire.Uint16(b[4:]))
	if length < extHeaderSize || length%extAlignment != 0 || uint64(length) > uint64(len(b)) {
		return nil, malformed("an extension claims %d bytes of %d", length, len(b))
	}
	body := b[extHeaderSize:length]
	switch kind {
	case extHostname:
		e.Names.Hostname = string(beforeNUL(body))
	case extNodename:
		e.Names.Nodename = string(beforeNUL(body))
	case extClientIPv4:
		if len(body) == idSize && ID(body).valid() { // no address is like that
			e.Secret = ID(body)
		} else {
			e.Names.ClientIPv4 = string(beforeNUL(body))
		}
	case extClientIPv6:
		e.Names.ClientIPv6 = string(beforeNUL(body))
	case extClientPort:
		e.Names.ClientPort, err = decodePort(body)
	case extClientTLSPort:
		e.Names.ClientTLSPort, err = decodePort(body)
	case extZone:
		e.Names.Zone = string(beforeNUL(body))
	case extForgotten:
		if len(body) < idSize+8 {
			return nil, malformed("a forgotten-node extension is cut short")
		}
		e.Forgotten = append(e.Forgotten, Ban{ID: ID(body), Seconds: wire.Uint64(body[idSize:])})
	case extShard:
		if len(body) < idSize || !ID(body).valid() {
			return nil, malformed("invalid shard ID")
		}
		e.Shard = ID(body)
	}
	return b[length:], err
}

func decodePort(body []byte) (uint16, error) {
	if len(body) < 2 {
		return 0, malformed("a port extension is cut short")
	}
	return wire.Uint16(body), nil
}

func (d *Decoder) decodeIP(b []byte) (string, error) {
	switch text := beforeNUL(b[:ipSize-1]); {
	case len(text) == 0:
		return "", nil
	case string(text) == d.lastIP:
	case IsPlain(string(text)):
		d.lastIP = string(text)
	default:
		return "", malformed("invalid IP %q", text)
	}
	return d.lastIP, nil
}

func beforeNUL(b []byte) []byte {
	if end := bytes.IndexByte(b, 0); end >= 0 {
		return b[:end]
	}
	return b
}
