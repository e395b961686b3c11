package network

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"time"

	"github.com/shardlab/shardlab/node/host"
)

// acceptPause spaces out the tries of an endpoint that has run out of descriptors.
const acceptPause = 10 * time.Millisecond

// OpenEndpoint listens on one more port, or on a free one if that is 0, until
// the network is closed. It gives each connection to the host that choose
// returns, and resets it if that is nil. Nothing is relayed, so the node sees
// the client's own address, and its faults apply.
func (n *Network) OpenEndpoint(number int, choose func() *Host) (int, error) {
	first, err := listenForEndpoint(netip.AddrPortFrom(n.config.Bind, uint16(number)))
	if err != nil {
		return 0, err
	}
	chosen := addrPort(first.Addr()).Port()
	listeners := []*net.TCPListener{first}
	if n.config.Bind == loopback4 {
		// "localhost" often leads to ::1, which a machine may well lack.
		if second, err := listenForEndpoint(netip.AddrPortFrom(netip.IPv6Loopback(), chosen)); err == nil {
			listeners = append(listeners, second)
		} else if errors.Is(err, ErrPortBusy) && number != 0 {
			first.Close()
			return 0, err
		}
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	n.endpoints = append(n.endpoints, listeners...)
	for _, l := range listeners {
		n.dealing.Go(func() { deal(l, choose) })
	}
	return int(chosen), nil
}

func listenForEndpoint(addr netip.AddrPort) (*net.TCPListener, error) {
	if !bindsBesideWildcard || addr.Port() == 0 || !answers(addr) {
		if l, err := listenTCP(addr); !errors.Is(err, errAddrInUse) {
			return l, err
		}
	}
	return nil, fmt.Errorf("port %d is %w", addr.Port(), ErrPortBusy)
}

func deal(l *net.TCPListener, choose func() *Host) {
	for {
		tcp, err := l.AcceptTCP()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil {
			time.Sleep(acceptPause)
		} else if h := choose(); h == nil || !h.adopt(tcp) {
			_ = tcp.SetLinger(0)
			tcp.Close()
		}
	}
}

// adopt makes a connection one of the node's clients, unless the node does not listen.
func (h *Host) adopt(tcp *net.TCPConn) bool {
	h.network.mu.Lock()
	var l *listener
	for _, p := range h.network.ports[uint16(h.Port())] {
		if p.host == h && p.traffic == host.Clients && p.listener != nil {
			l = p.listener
		}
	}
	h.network.mu.Unlock()
	if l == nil {
		return false
	}
	c := h.newClient(tcp)
	if c == nil {
		return true
	}
	h.network.mu.Lock()
	closed := l.closed
	if !closed {
		l.queue = append(l.queue, c)
		l.interrupt()
	}
	h.network.mu.Unlock()
	if closed {
		c.abort()
	}
	return true
}

// CutFromClients reports whether a partition lies between the host and its clients.
func (h *Host) CutFromClients() bool {
	rules := h.network.rules.Load()
	return rules.blocks(client, h.id) || rules.blocks(h.id, client)
}

func (n *Network) closeEndpoints() {
	n.mu.Lock()
	for _, l := range n.endpoints {
		l.Close()
	}
	n.mu.Unlock()
	n.dealing.Wait()
}
