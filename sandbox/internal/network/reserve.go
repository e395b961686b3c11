package network

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"net"
	"net/netip"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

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
	// silent marks a port that ignores attempts to connect.
	silent bool
	// everSilent stays set afterwards.
	everSilent atomic.Bool
}

// Place is the ports that a node asks for. A BusPort of 0 is the usual one.
type Place struct{ Port, BusPort int }

// Bus returns the bus port that is asked for.
func (p Place) Bus() int { return cmp.Or(p.BusPort, p.Port+busOffset) }

// Reserve binds the client and bus ports of count nodes, from the client port
// first upwards, or else binds none. If first is 0 it finds a free run. Binding
// is the claim, so sandboxes in any number of processes never clash.
func (n *Network) Reserve(first, count int) ([]*Host, error) {
	if first != 0 {
		return n.ReserveAt(run(first, count))
	}
	err := errors.New("the run is too long")
	starts := max((lastFreePort-firstFreePort+1-count)/freeStride, 0)
	for _, i := range rand.Perm(starts) {
		var hosts []*Host
		if hosts, err = n.reserve(run(firstFreePort+i*freeStride, count), false); !errors.Is(err, ErrPortBusy) {
			return hosts, err
		}
	}
	return nil, fmt.Errorf("no run of %d free ports from %d to %d: %w", count, firstFreePort, lastFreePort, err)
}

func run(first, count int) []Place {
	places := make([]Place, count)
	for i := range places {
		places[i].Port = first + i
	}
	return places
}

// ReserveAt binds the ports of every place, or else of none. A node whose bus
// port is busy gets another, as any outgoing connection may be holding it.
func (n *Network) ReserveAt(places []Place) ([]*Host, error) {
	for _, p := range places {
		if p.Port < 1 || max(p.Port, p.Bus()) > math.MaxUint16 {
			return nil, fmt.Errorf("%d ports from %d %w: a node's port must be from 1 to %d, as its bus port is %d higher",
				len(places), places[0].Port, ErrNoFit, math.MaxUint16-busOffset, busOffset)
		}
	}
	return n.reserve(places, true)
}

func (n *Network) reserve(places []Place, moveBus bool) (_ []*Host, err error) {
	var hosts, displaced []*Host
	defer func() {
		if err != nil {
			n.release(func(p *port) bool { return slices.Contains(hosts, p.host) })
		}
	}()
	for _, place := range places {
		h := &Host{network: n, id: party(place.Port), usualBus: place.Bus(), clock: n.config.Clock.Join(), clients: map[*conn]struct{}{}}
		hosts = append(hosts, h)
		if err := h.holdClientPorts(); err != nil {
			return nil, err
		}
		if err := h.holdBus(h.usualBus); moveBus && errors.Is(err, ErrPortBusy) {
			displaced = append(displaced, h)
		} else if err != nil {
			return nil, err
		}
	}
	// These come last, so that they take no port that another node asks for.
	for _, h := range displaced {
		if err := h.holdAnyBus(); err != nil {
			return nil, err
		}
	}
	return hosts, nil
}

func (h *Host) holdBus(number int) error {
	h.network.mu.Lock()
	defer h.network.mu.Unlock()
	h.busPort = number
	_, err := h.hold(host.Bus, netip.AddrPortFrom(h.network.Loopback(), uint16(number)))
	return err
}

// holdAnyBus has the system name a free port, and then binds that by its
// number: Linux takes back a port of its own choice when it stops listening.
func (h *Host) holdAnyBus() error {
	for tries := 1; ; tries++ {
		probe, err := listenTCP(netip.AddrPortFrom(h.network.Loopback(), 0))
		if err != nil {
			return err
		}
		number := addrPort(probe.Addr()).Port()
		probe.Close()
		if err := h.holdBus(int(number)); !errors.Is(err, ErrPortBusy) || tries == 10 {
			return err
		}
	}
}

func (h *Host) holdClientPorts() error {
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
	return nil
}

// hold binds an address. The caller has the network's lock.
func (h *Host) hold(traffic host.Traffic, addr netip.AddrPort) (*port, error) {
	n := h.network
	if n.closed {
		return nil, net.ErrClosed
	}
	p := &port{host: h, addr: addr, traffic: traffic}
	if bindsBesideWildcard && answers(addr) {
		return nil, p.explain(errAddrInUse)
	}
	if err := p.socket.bind(addr); err != nil {
		return nil, p.explain(err)
	}
	n.ports[addr.Port()] = append(n.ports[addr.Port()], p)
	p.updateSilence()
	return p, nil
}

// bindsBesideWildcard says whether binding 127.0.0.1:P succeeds while another
// process listens on 0.0.0.0:P, and the other way round.
const bindsBesideWildcard = runtime.GOOS != "linux"

// answers reports whether something on this machine takes connections to an address.
func answers(addr netip.AddrPort) bool {
	// To dial a wildcard is to dial loopback.
	conn, err := net.DialTimeout("tcp", addr.String(), 250*time.Millisecond)
	if err == nil {
		conn.Close()
	}
	return err == nil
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
	var config net.ListenConfig
	// A real server does not speak Multipath TCP, whose sockets lack the option that setDeaf needs.
	config.SetMultipathTCP(false)
	l, err := config.Listen(context.Background(), family, addr.String())
	if err != nil {
		return nil, err
	}
	return l.(*net.TCPListener), nil
}
