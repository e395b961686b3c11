package bus

import "slices"

// Append appends a frame's bytes to dst.
func Append(dst []byte, f *Frame) []byte {
	start := len(dst)
	wireType := uint16(f.Type)
	if f.Light {
		wireType |= lightBit
		dst, _ = extend(dst, prefixSize)
	} else {
		// Room for the gossip and a shard ID, which is all that most frames add.
		dst = slices.Grow(dst, headerSize+len(f.Gossip)*gossipSize+extHeaderSize+idSize)
		dst = appendHeader(dst, &f.Header)
	}

	switch f.Type {
	case Ping, Pong, Meet:
		for i := range f.Gossip {
			dst = appendGossip(dst, &f.Gossip[i])
		}
		var count uint16
		dst, count = appendExtensions(dst, &f.Extensions)
		wire.PutUint16(dst[start+atGossipCount:], uint16(len(f.Gossip)))
		wire.PutUint16(dst[start+atExtCount:], count)
	case Fail:
		dst = append(dst, f.About[:]...)
	case Update:
		dst = wire.AppendUint64(dst, f.Claim.ConfigEpoch)
		dst = append(dst, f.About[:]...)
		var bitmap []byte
		dst, bitmap = extend(dst, bitmapSize)
		putBitmap(bitmap, f.Claim.Slots)
	case Publish, PublishShard:
		dst = wire.AppendUint32(dst, uint32(len(f.Channel)))
		dst = wire.AppendUint32(dst, uint32(len(f.Message)))
		dst = append(append(dst, f.Channel...), f.Message...)
	}

	b := dst[start:]
	copy(b, signature)
	wire.PutUint32(b[atLength:], uint32(len(b)))
	wire.PutUint16(b[atVersion:], version)
	wire.PutUint16(b[atType:], wireType)
	return dst
}

// extend appends n zeros to dst, and returns them too.
func extend(dst []byte, n int) (all, added []byte) {
	all = slices.Grow(dst, n)[:len(dst)+n]
	clear(all[len(dst):])
	return all, all[len(dst):]
}

func appendHeader(dst []byte, h *Header) []byte {
	dst, b := extend(dst, headerSize)
	wire.PutUint16(b[atPort:], h.Address.Port)
	wire.PutUint64(b[atCurrentEpoch:], h.CurrentEpoch)
	wire.PutUint64(b[atConfigEpoch:], h.ConfigEpoch)
	wire.PutUint64(b[atOffset:], uint64(h.Offset))
	copy(b[atSender:], h.Sender[:])
	putBitmap(b[atSlots:], h.Slots)
	copy(b[atPrimary:], h.Primary[:])
	copy(b[atIP:atIP+ipSize-1], h.Address.IP)
	wire.PutUint16(b[atOtherPort:], h.Address.OtherPort)
	wire.PutUint16(b[atBusPort:], h.Address.BusPort)
	wire.PutUint16(b[atFlags:], uint16(h.Flags))
	b[atState] = bitIf(h.ClusterDown, 1)
	b[atFrameFlags] = bitIf(h.Paused, pausedBit) | bitIf(h.ForceAck, forceAckBit) | bitIf(h.Extended, extendedBit)
	return dst
}

func bitIf(on bool, bit byte) byte {
	if on {
		return bit
	}
	return 0
}

func appendGossip(dst []byte, g *Gossip) []byte {
	dst, b := extend(dst, gossipSize)
	copy(b, g.ID[:])
	wire.PutUint32(b[gossipPingSent:], g.PingSent)
	wire.PutUint32(b[gossipPongReceived:], g.PongReceived)
	copy(b[gossipIP:gossipIP+ipSize-1], g.Address.IP)
	wire.PutUint16(b[gossipPort:], g.Address.Port)
	wire.PutUint16(b[gossipBusPort:], g.Address.BusPort)
	wire.PutUint16(b[gossipFlags:], uint16(g.Flags))
	wire.PutUint16(b[gossipOtherPort:], g.Address.OtherPort)
	return dst
}

func appendExtensions(dst []byte, e *Extensions) (all []byte, count uint16) {
	add := func(kind extKind, size int) (body []byte) {
		padded := (size + extAlignment - 1) / extAlignment * extAlignment
		var b []byte
		dst, b = extend(dst, extHeaderSize+padded)
		wire.PutUint32(b, uint32(len(b)))
		wire.PutUint16(b[4:], uint16(kind))
		count++
		return b[extHeaderSize:]
	}
	addText := func(kind extKind, text string) {
		if text != "" {
			copy(add(kind, len(text)+1), text)
		}
	}
	addPort := func(kind extKind, port uint16) {
		if port != 0 {
			wire.PutUint16(add(kind, 2), port)
		}
	}
	addText(extHostname, e.Names.Hostname)
	addText(extNodename, e.Names.Nodename)
	addText(extClientIPv4, e.Names.ClientIPv4)
	addText(extClientIPv6, e.Names.ClientIPv6)
	addPort(extClientPort, e.Names.ClientPort)
	addPort(extClientTLSPort, e.Names.ClientTLSPort)
	addText(extZone, e.Names.Zone)
	for _, ban := range e.Forgotten {
		body := add(extForgotten, idSize+8)
		copy(body, ban.ID[:])
		wire.PutUint64(body[idSize:], ban.Seconds)
	}
	if !e.Shard.IsZero() {
		copy(add(extShard, idSize), e.Shard[:])
	}
	if !e.Secret.IsZero() {
		copy(add(extSecret, idSize), e.Secret[:])
	}
	return dst, count
}
