package cluster

import (
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// network is the bus of a world. Frames pass through their encoding, and keep
// their order on a link.
type network struct {
	// latency says how long what is sent now takes. If it is nil, that is no time.
	latency func(from, to *member) time.Duration
	// onSend sees each frame, which is lost if it returns false.
	onSend func(from *member, send *Send) bool
	// cutOff are the nodes that the others cannot reach: their frames are lost,
	// and their dials fail.
	cutOff  []*member
	decoder bus.Decoder
}

// wire is one direction of a link.
type wire struct {
	to *member
	// link is what the far end calls it.
	link LinkID
	// clearAt is when all that it carries will have arrived.
	clearAt instant
}

func (n *network) drop(kinds ...bus.Type) {
	n.onSend = func(_ *member, send *Send) bool { return !slices.Contains(kinds, send.Frame.Type) }
}

func (n *network) isCut(a, b *member) bool {
	return slices.Contains(n.cutOff, a) != slices.Contains(n.cutOff, b)
}

func (n *network) reaches(from, to *member) bool {
	return to != nil && to.State != nil && !n.isCut(from, to)
}

func (n *network) transit(from, to *member) time.Duration {
	if n.latency == nil || to == nil {
		return 0
	}
	return n.latency(from, to)
}

func (m *member) dial(dial Dial) {
	w := m.world
	peer := w.at(int(dial.BusPort) - BusPortOffset)
	roundTrip := w.transit(m, peer)
	if peer != nil {
		roundTrip = max(roundTrip, w.transit(peer, m))
	}
	w.schedule(instantOf(w.now).add(roundTrip), m).input = func() {
		switch {
		case !w.reaches(m, peer):
			m.LinkDown(dial.Link)
		case m.links.get(dial.Link) != nil:
			accepted := peer.Accept(testIP, testIP)
			m.wires[dial.Link], peer.wires[accepted] = &wire{to: peer, link: accepted}, &wire{to: m, link: dial.Link}
			m.LinkUp(dial.Link, testIP, testIP)
		}
	}
}

// put schedules the arrival of something behind all that is on a wire.
func (m *member) put(on *wire) *happening {
	w := m.world
	on.clearAt = max(on.clearAt, instantOf(w.now).add(w.transit(m, on.to)))
	return w.schedule(on.clearAt, on.to)
}

func (m *member) transmit(send *Send) {
	w, wire := m.world, m.wires[send.Link]
	if wire == nil || w.isCut(m, wire.to) || w.onSend != nil && !w.onSend(m, send) {
		return
	}
	arrival := m.put(wire)
	arrival.link, arrival.frame = wire.link, bus.Append(arrival.frame, &send.Frame)
}

func (m *member) receive(id LinkID, frame []byte) {
	f, err := m.world.decoder.Decode(frame)
	if err != nil {
		m.world.t.Fatalf("%d was sent a frame that does not decode: %v", m.port, err)
	}
	m.Receive(id, f)
}

func (m *member) hangUp(id LinkID) {
	if wire := m.wires[id]; wire != nil {
		delete(m.wires, id)
		delete(wire.to.wires, wire.link)
		m.put(wire).input = func() { wire.to.LinkDown(wire.link) }
	}
}
