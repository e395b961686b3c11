package network

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"net"
	"net/netip"
	"slices"

	"github.com/shardlab/shardlab/node/host"
)

// busOffset is how far a node's bus port lies above its client port.
const busOffset = 10000

// Free runs are sought where neither they nor their bus ports meet the ports
// that systems give to outgoing connections, or the default run from 30001.
// They start a stride apart, which leaves a small cluster room to grow.
const (
	firstFreePort = 11001
	lastFreePort  = 19999
	freeStride    = 20
)

// ErrPortBusy is wrapped by the error for a port that something else has.
var ErrPortBusy = errors.New("in use")

// ErrNoFit is wrapped by the error for ports that no machine could give.
var ErrNoFit = errors.New("do not fit")

var loopback4 = netip.AddrFrom4([4]byte{127, 0, 0, 1})

// port is one address that is held for a host.
type port struct {
	host    *Host
	addr    netip.AddrPort
	traffic host.Traffic
	socket  heldSocket
	// listener is nil while the port refuses connections.
	listener *listener
	// borrowed marks a port that was not reserved, and is freed with its listener.
	borrowed bool
}

// Reserve binds the client and bus ports of count nodes, from the client port
// first upwards, or else binds none. If first is 0 it finds a free run. Binding
// is the claim, so sandboxes in any number of processes never clash.
func (n *Network) Reserve(first, count int) ([]*Host, error) {
	if first != 0 {
		return n.reserveRun(first, count)
	}
	err := errors.New("the run is too long")
	starts := max((lastFreePort-firstFreePort+1-count)/freeStride, 0)
	for _, i := range rand.Perm(starts) {
		var hosts []*Host
		if hosts, err = n.reserveRun(firstFreePort+i*freeStride, count); !errors.Is(err, ErrPortBusy) {
			return hosts, err
		}
	}
	return nil, fmt.Errorf("no run of %d free ports from %d to %d: %w", count, firstFreePort, lastFreePort, err)
}

func (n *Network) reserveRun(first, count int) ([]*Host, error) {
	if highest := math.MaxUint16 - busOffset; first < 1 || first > highest-count+1 {
		return nil, fmt.Errorf("%d ports from %d %w: a node's port must be from 1 to %d, as its bus port is %d higher",
			count, first, ErrNoFit, highest, busOffset)
	}
	hosts := make([]*Host, count)
	for i := range hosts {
		hosts[i] = &Host{network: n, id: party(first + i), clock: n.config.Clock.Join(), clients: map[*conn]struct{}{}}
		if err := hosts[i].reserve(); err != nil {
			n.release(func(p *port) bool { return slices.Contains(hosts, p.host) })
			return nil, err
		}
	}
	return hosts, nil
}

func (h *Host) reserve() error {
	n := h.network
	bind, loopback := n.config.Bind, n.Loopback()
	h.bind = []netip.Addr{bind}
	if bind != loopback && bind != netip.IPv4Unspecified() {
		h.bind = append(h.bind, loopback) // for replication and MIGRATE
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	for _, ip := range h.bind {
		if _, err := h.hold(host.Clients, netip.AddrPortFrom(ip, uint16(h.Port()))); err != nil {
			return err
		}
	}
	if bind == loopback4 {
		// "localhost" often leads to ::1. A machine may well lack it, but if
		// another program has the port there, clients would reach that.
		_, err := h.hold(host.Clients, netip.AddrPortFrom(netip.IPv6Loopback(), uint16(h.Port())))
		if err == nil {
			h.bind = append(h.bind, netip.IPv6Loopback())
		} else if errors.Is(err, ErrPortBusy) {
			return err
		}
	}
	_, err := h.hold(host.Bus, netip.AddrPortFrom(loopback, uint16(h.BusPort())))
	return err
}

// hold binds an address. The caller has the network's lock.
func (h *Host) hold(traffic host.Traffic, addr netip.AddrPort) (*port, error) {
	n := h.network
	if n.closed {
		return nil, net.ErrClosed
	}
	p := &port{host: h, addr: addr, traffic: traffic}
	if err := p.socket.bind(addr); err != nil {
		return nil, p.explain(err)
	}
	n.ports[addr.Port()] = append(n.ports[addr.Port()], p)
	return p, nil
}

func (p *port) explain(err error) error {
	switch {
	case !errors.Is(err, errAddrInUse):
		return err
	case p.traffic == host.Bus:
		return fmt.Errorf("port %d, the bus port of %d, is %w", p.addr.Port(), p.host.Port(), ErrPortBusy)
	}
	return fmt.Errorf("port %d is %w", p.addr.Port(), ErrPortBusy)
}

// release frees the ports that match.
func (n *Network) release(match func(*port) bool) {
	for _, l := range n.listeners() {
		if match(l.port) {
			l.Close()
		}
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	for _, ports := range n.ports {
		for _, p := range slices.Clone(ports) {
			if match(p) {
				p.free()
			}
		}
	}
}

// free gives the port up. The caller has the network's lock.
func (p *port) free() {
	ports, number := p.host.network.ports, p.addr.Port()
	p.socket.close()
	ports[number] = slices.DeleteFunc(ports[number], func(other *port) bool { return other == p })
	if len(ports[number]) == 0 {
		delete(ports, number)
	}
}

func listenTCP(addr netip.AddrPort) (*net.TCPListener, error) {
	family := "tcp6"
	if addr.Addr().Is4() {
		family = "tcp4"
	}
	return net.ListenTCP(family, net.TCPAddrFromAddrPort(addr))
}
