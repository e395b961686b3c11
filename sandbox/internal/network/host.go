package network

import (
	"fmt"
	"maps"
	"net"
	"net/netip"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/sandbox/internal/clock"
)

// Host is one node's place on the network, through all its restarts. It
// implements host.Network.
type Host struct {
	network *Network
	id      party
	clock   *clock.Member
	bind    []netip.Addr
	clients map[*conn]struct{}
	// busPort is usualBus unless that was busy.
	busPort, usualBus int
}

// Port returns the client port.
func (h *Host) Port() int { return int(h.id) }

// BusPort returns the bus port.
func (h *Host) BusPort() int { return h.busPort }

// Notice says that the host has another bus port than it asked for, or else is empty.
func (h *Host) Notice() string {
	if h.busPort == h.usualBus {
		return ""
	}
	return fmt.Sprintf("port %d is in use, so the bus port of %d is %d this time", h.usualBus, h.Port(), h.busPort)
}

// Clock returns the node's protocol clock.
func (h *Host) Clock() *clock.Member { return h.clock }

// Bind returns the value for the node's bind directive.
func (h *Host) Bind() string {
	names := make([]string, len(h.bind))
	for i, ip := range h.bind {
		names[i] = ip.String()
	}
	return strings.Join(names, " ")
}

// Release frees the host's ports for good.
func (h *Host) Release() {
	h.network.release(func(p *port) bool { return p.host == h })
}

// Disconnect resets the connections of the node's clients and counts them.
func (h *Host) Disconnect() int {
	h.network.mu.Lock()
	clients := slices.Collect(maps.Keys(h.clients))
	h.network.mu.Unlock()
	for _, c := range clients {
		c.abort()
	}
	return len(clients)
}

// Listen implements host.Network. The bus has no password, so whatever the node
// asks for, it listens on the network's loopback address alone. Nor can CONFIG
// SET take a node off loopback, which would get round the sandbox's checks.
func (h *Host) Listen(traffic host.Traffic, address string) (net.Listener, error) {
	resolved, err := net.ResolveTCPAddr("tcp", address)
	if err != nil {
		return nil, err
	}
	n := h.network
	ip := resolved.AddrPort().Addr().Unmap()
	if !ip.IsValid() {
		ip = netip.IPv4Unspecified()
	}
	if traffic == host.Bus {
		if ip != n.Loopback() && ip != netip.IPv4Unspecified() {
			return &deafListener{addr: resolved, closed: make(chan struct{})}, nil
		}
		ip = n.Loopback()
	}
	if n.config.Bind.IsLoopback() && !ip.IsLoopback() {
		return nil, fmt.Errorf("a sandbox that was started on loopback cannot bind %v", ip)
	}
	addr := netip.AddrPortFrom(ip, uint16(resolved.Port))

	n.mu.Lock()
	defer n.mu.Unlock()
	for _, p := range n.ports[addr.Port()] {
		if p.host == h && p.addr == addr && p.traffic == traffic && p.listener == nil {
			return p.listen()
		}
	}
	p, err := h.hold(traffic, addr)
	if err != nil {
		return nil, err
	}
	p.borrowed = true
	return p.listen()
}

// setClient records whether c is the connection of a client.
func (h *Host) setClient(c *conn, is bool) {
	h.network.mu.Lock()
	defer h.network.mu.Unlock()
	if is {
		h.clients[c] = struct{}{}
	} else {
		delete(h.clients, c)
	}
}
