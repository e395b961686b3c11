package network

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"os"
	"slices"
	"syscall"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/sandbox/internal/clock"
)

// Links through memory say that they come from ports above those that Linux
// gives to real connections.
const firstMemoryPort, memoryPorts = 61000, 4536

var errRefused = opError("dial", os.NewSyscallError("connect", syscall.ECONNREFUSED))

// HoldDials makes the nodes' dials wait until release. Of nodes that start together,
// one would else be refused by another that is a moment behind, and try again only at its next tick.
func (n *Network) HoldDials() (release func()) {
	released := make(chan struct{})
	n.dialsHeld.Store(&released)
	return func() {
		n.dialsHeld.Store(nil)
		close(released)
	}
}

// Dial implements host.Network. Across a partition it waits for the heal.
func (h *Host) Dial(ctx context.Context, traffic host.Traffic, address string) (net.Conn, error) {
	if released := h.network.dialsHeld.Load(); released != nil {
		select {
		case <-*released:
		case <-ctx.Done():
		}
	}
	target, addr := h.network.route(ctx, address)
	far := outsideServer
	if target != nil {
		far = target.host.id
	}
	for {
		if err := ctx.Err(); err != nil {
			return nil, opError("dial", err)
		}
		rules := h.network.rules.Load()
		if !rules.blocks(h.id, far) {
			var c *conn
			var err error
			if target == nil {
				c, err = h.dialOutside(ctx, traffic, address)
			} else {
				c, err = h.dialNode(ctx, traffic, target, addr)
			}
			if err == nil {
				return c, nil
			}
			if !rules.blocks(far, h.id) { // or else the refusal does not arrive
				return nil, err
			}
		}
		select {
		case <-rules.replaced:
		case <-ctx.Done():
		}
	}
}

// TryDial is Dial for a link through memory that nothing stands in the way of. For any other it returns nil.
func (h *Host) TryDial(traffic host.Traffic, addr netip.AddrPort) net.Conn {
	n := h.network
	if !n.config.InMemory || n.dialsHeld.Load() != nil {
		return nil
	}
	target := n.portAt(addr)
	if target == nil || n.rules.Load().blocks(h.id, target.host.id) {
		return nil
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	if l := target.listener; l != nil && !l.closed {
		return l.linkFrom(h, traffic, addr)
	}
	return nil
}

// linkFrom makes a link through memory, and returns the dialler's end. The caller has the network's lock.
func (l *listener) linkFrom(h *Host, traffic host.Traffic, addr netip.AddrPort) *conn {
	near, far := newLink(h, l.port.host, traffic)
	if near.link.target = &l.port.addr; addr != l.port.addr {
		near.link.target = new(addr)
	}
	l.links++
	near.link.sourcePort = firstMemoryPort + l.links%memoryPorts
	if l.queue = append(l.queue, far); !l.interrupted {
		l.interrupted = true
		l.interrupt()
	}
	return near
}

// route returns the node's port that an address leads to, or nil if it leads
// outside the sandbox.
func (n *Network) route(ctx context.Context, address string) (*port, netip.AddrPort) {
	for _, addr := range resolve(ctx, address) {
		if p := n.portAt(addr); p != nil {
			return p, addr
		}
	}
	return nil, netip.AddrPort{}
}

func (n *Network) portAt(addr netip.AddrPort) *port {
	n.mu.Lock()
	ports := append(make([]*port, 0, 4), n.ports[addr.Port()]...)
	n.mu.Unlock()
	for _, p := range ports {
		bound, ip := p.addr.Addr(), addr.Addr()
		if bound == ip || bound.IsUnspecified() && bound.Is4() == ip.Is4() && isThisMachine(ip) {
			return p
		}
	}
	return nil
}

// resolve returns nothing for a bad address: dialling it will say what is wrong.
func resolve(ctx context.Context, address string) (addrs []netip.AddrPort) {
	if addr, err := netip.ParseAddrPort(address); err == nil {
		return []netip.AddrPort{netip.AddrPortFrom(addr.Addr().Unmap(), addr.Port())}
	}
	name, service, err := net.SplitHostPort(address)
	if err != nil {
		return nil
	}
	number, portErr := net.DefaultResolver.LookupPort(ctx, "tcp", service)
	ips, hostErr := net.DefaultResolver.LookupNetIP(ctx, "ip", name)
	if errors.Join(portErr, hostErr) != nil {
		return nil
	}
	for _, ip := range ips {
		addrs = append(addrs, netip.AddrPortFrom(ip.Unmap(), uint16(number)))
	}
	return addrs
}

func isThisMachine(ip netip.Addr) bool {
	if ip.IsLoopback() {
		return true
	}
	own, _ := net.InterfaceAddrs()
	return slices.ContainsFunc(own, func(addr net.Addr) bool {
		prefix, ok := addr.(*net.IPNet)
		return ok && prefix.IP.Equal(ip.AsSlice())
	})
}

func (h *Host) dialOutside(ctx context.Context, traffic host.Traffic, address string) (*conn, error) {
	tcp, err := host.TCP{}.Dial(ctx, traffic, address)
	if err != nil {
		return nil, err
	}
	return newOutsideConn(h, outsideServer, traffic, tcp.(*net.TCPConn)), nil
}

func (h *Host) dialNode(ctx context.Context, traffic host.Traffic, target *port, addr netip.AddrPort) (*conn, error) {
	n := h.network
	n.mu.Lock()
	l := target.listener
	if l == nil || l.closed {
		n.mu.Unlock()
		return nil, errRefused
	}
	// A silent port could not tell this node from a client.
	if n.config.InMemory || target.silent {
		defer n.mu.Unlock()
		return l.linkFrom(h, traffic, addr), nil
	}
	near, far := newLink(h, target.host, traffic)
	l.dialling++
	n.mu.Unlock()

	var connecting clock.Work
	h.clock.Begin(&connecting)
	defer h.clock.End(&connecting)
	dialer := net.Dialer{KeepAlive: -1, Control: leavePortFree} // both ends are in this process
	if own := n.Loopback(); own.Is4() && own != loopback4 {
		// The system would dial from 127.0.0.1, and the other node would look for this one there.
		dialer.LocalAddr = net.TCPAddrFromAddrPort(netip.AddrPortFrom(own, 0))
	}
	tcp, err := dialer.DialContext(ctx, "tcp", addr.String())

	n.mu.Lock()
	defer n.mu.Unlock()
	l.dialling--
	l.dialled.Broadcast()
	if err != nil {
		return nil, err
	}
	if l.closed {
		tcp.Close()
		return nil, errRefused
	}
	near.socket = newSocket(tcp.(*net.TCPConn))
	l.expected[addrPort(tcp.LocalAddr())] = far
	return near, nil
}
