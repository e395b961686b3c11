package cluster

import (
	"cmp"
	"fmt"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// BusPortOffset is how far the bus port lies above the client port by default.
const BusPortOffset = 10000

// Address is where a node listens. A port that it does not listen on is 0.
type Address struct {
	IP                        string
	TCPPort, TLSPort, BusPort uint16
}

// ClientPort returns the port for clients with TLS, or for those without.
func (a Address) ClientPort(tls bool) int {
	if tls {
		return int(a.TLSPort)
	}
	return int(a.TCPPort)
}

func (a Address) anyClientPort() int { return int(cmp.Or(a.TCPPort, a.TLSPort)) }

func (a Address) String() string { return fmt.Sprintf("%s:%d", a.IP, a.anyClientPort()) }

// Frames give first the client port that is of the same kind as the bus.

func (s *State) toWire(a Address) bus.Address {
	if s.settings.TLS {
		a.TCPPort, a.TLSPort = a.TLSPort, a.TCPPort
	}
	return bus.Address{IP: a.IP, Port: a.TCPPort, OtherPort: a.TLSPort, BusPort: a.BusPort}
}

func (s *State) fromWire(a bus.Address) Address {
	if s.settings.TLS {
		a.Port, a.OtherPort = a.OtherPort, a.Port
	}
	return Address{IP: a.IP, TCPPort: a.Port, TLSPort: a.OtherPort, BusPort: a.BusPort}
}

// senderAddress returns the address that a frame announces, completed with the
// IP that it came from.
func (s *State) senderAddress(l *link, f *bus.Frame) Address {
	address := s.fromWire(f.Address)
	address.IP = cmp.Or(address.IP, l.remoteIP)
	return address
}

// learnOwnIP takes the IP at which a peer reached this node for its own. A
// MEET is believed over what it thought before, since a person gave its address.
func (s *State) learnOwnIP(l *link, f *bus.Frame) {
	me := s.myself
	if s.settings.Address.IP == "" && (f.Type == bus.Meet || me.address.IP == "") && me.address.IP != l.localIP {
		me.address.IP = l.localIP
		s.changed(me, Written)
	}
}

// relocate notes that a node may have come back at another address.
func (s *State) relocate(n *Node, address Address) {
	if address == n.address {
		return
	}
	old := n.address
	n.address = address
	n.flags &^= bus.FlagNoAddress
	s.closeLink(n.out)
	s.changed(n, Written)
	if n == s.myself.primary {
		s.replicate(n, false)
	}
	s.emit(event.Event{Kind: event.Met, Peer: n.Port(), Rule: event.NewAddress},
		"finds that node %.8s has moved from %v to %v", n.id, old, address)
}

// loseAddress notes that a different node answers at a node's address.
func (s *State) loseAddress(n *Node) {
	s.emitAbout(n, event.Event{Kind: event.Forgot, Rule: event.AddressLost},
		"no longer knows where node %.8s is: a node with another ID answers at %v", n.id, n.address)
	// It is never dialled again, so no silence would get it suspected.
	if s.has(flavor.FailWithoutAddress) && !n.Is(bus.FlagFail) {
		s.declareFailed(n, event.AddressLost, "it has no address")
	}
	n.address = Address{}
	n.flags |= bus.FlagNoAddress
	s.closeLink(n.out)
	s.changed(n, Written)
}
