package cluster

import (
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/logline"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// A node accepts another in two ways only: by a MEET, which an administrator
// asked for, or by the gossip of a node that it has accepted already. So two
// clusters never mix by accident.

const minHandshakeTimeout = time.Second

// Meet is CLUSTER MEET: it starts a handshake with the node at an address.
func (s *State) Meet(ip string, port, busPort uint16) {
	s.startHandshake(s.fromWire(bus.Address{IP: ip, Port: port, BusPort: busPort})).flags |= bus.FlagMeet
}

// startHandshake returns the entry that stands for the node at an address
// until its first pong tells its ID.
func (s *State) startHandshake(address Address) *Node {
	if n := s.handshakeWith(address); n != nil {
		return n
	}
	n := s.addNode(randomID(s.random.Gossip), bus.FlagHandshake)
	n.address = address
	s.handshakes = append(s.handshakes, n)
	return n
}

func (s *State) handshakeWith(address Address) *Node {
	for _, n := range s.handshakes {
		if n.address == address {
			return n
		}
	}
	return nil
}

// acceptMeet starts a handshake in return for a stranger's MEET.
func (s *State) acceptMeet(l *link, f *bus.Frame) {
	n := s.startHandshake(s.senderAddress(l, f))
	s.adoptInbound(l, n)
	s.learnFromGossip(n, f.Gossip)
}

// continueHandshake handles a frame on a link of a handshake. It returns the
// sender if that is a peer by now.
func (s *State) continueHandshake(l *link, f *bus.Frame) *Node {
	n, known := l.node, s.byID.get(f.Sender)
	switch {
	case l.inbound && known != nil && known.isPeer():
		return known
	case l.inbound:
		s.learnFromGossip(n, f.Gossip) // its MEET vouches for what follows on the link
		return nil
	case f.Type != bus.Pong:
		return nil
	case known != nil && known.isPeer():
		s.relocate(known, s.senderAddress(l, f))
		s.mergeHandshake(n, known)
		return nil
	case known != nil:
		s.removeNode(n) // this node was told to meet itself
		return nil
	}
	s.rename(n, f.Sender)
	n.flags &^= bus.FlagHandshake | bus.FlagMeet
	announced := s.fromWire(f.Address)
	n.address.TCPPort, n.address.TLSPort = announced.TCPPort, announced.TLSPort
	s.handshakes = without(s.handshakes, n)
	s.welcome(n)
	s.introduceSoon(n)
	if n.in != nil {
		s.confirm(n) // what came on that link was not believed, and may be newer than this pong
	}
	s.emit(event.Event{Kind: event.Met, Peer: n.Port(), Rule: event.Handshake}, "meets %v: their handshake is complete", n)
	return n
}

// mergeHandshake ends a handshake with a node that gossip made known first. The
// node may not know this one yet, and then trusts only the link of the MEET.
func (s *State) mergeHandshake(n, known *Node) {
	if known.in == nil || !known.out.isUp() {
		s.closeLink(known.out)
		known.out, n.out = n.out, nil
		known.out.node = known
		s.ping(known)
	}
	if l := n.in; l != nil {
		l.node, n.in = nil, nil // its next frame will say whose it is
	}
	s.removeNode(n)
	s.introduceSoon(known)
}

// welcome does what a new peer calls for, however it became one.
func (s *State) welcome(n *Node) {
	s.changed(n, Written)
	s.saving.greeting = true
	for _, other := range s.awaiting {
		if other.unmetPrimary != nil && *other.unmetPrimary == n.id {
			s.markReplica(other, n.id, 0)
		}
	}
	s.awaiting = slices.DeleteFunc(s.awaiting, func(other *Node) bool { return other.unmetPrimary == nil })
}

func (s *State) handshakeTimeout() time.Duration {
	return max(s.settings.NodeTimeout, minHandshakeTimeout)
}

func (s *State) expireHandshakes() {
	timeout := s.handshakeTimeout()
	for _, n := range slices.Clone(s.handshakes) {
		if s.reached(n.addedAt.add(timeout)) {
			s.removeNode(n)
			s.emit(event.Event{Kind: event.Forgot, Peer: n.Port(), Rule: event.Handshake},
				"gives up on meeting %v: no pong for %s", n.address, seconds(timeout))
		}
	}
}

// meetAgainIfUnknown mends a handshake that only this side has completed. A peer
// that answers pings and never dials back does not have this node in its table.
func (s *State) meetAgainIfUnknown(n *Node) {
	if n.in != nil || !n.out.isUp() || !n.Is(bus.FlagRepeatedMeet) || n.Is(unreachable|bus.FlagMeet) ||
		!s.has(flavor.RepeatedMeet) || s.settings.NoDialling || !s.reached(max(n.trouble().meetAt, n.out.createdAt).add(s.handshakeTimeout()).onTick()) {
		return
	}
	n.flags, n.troubled().meetAt = n.flags|bus.FlagMeet, s.now
	s.logf(config.LogNotice, logline.MeetingAgain, s.InLog(n))
	s.sendHeartbeat(n.out, bus.Meet, s.gossipForStranger(n))
}

// acceptRepeatedMeet handles the MEET of an old peer, which misses this node's
// link to it. It will recognise a new one.
func (s *State) acceptRepeatedMeet(l *link, sender *Node) {
	if s.has(flavor.RepeatedMeet) && l.inbound && s.since(sender.addedAt) > s.handshakeTimeout() {
		s.closeLink(sender.out)
	}
}
