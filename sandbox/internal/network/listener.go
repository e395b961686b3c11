package network

import (
	"errors"
	"maps"
	"net"
	"net/netip"
	"os"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/shardlab/shardlab/node/host"
)

// longAgo is a deadline that interrupts whatever waits on a socket.
var longAgo = time.Unix(1, 0)

// listener accepts a port's TCP connections and its links through memory.
type listener struct {
	port      *port
	tcp       *net.TCPListener
	accepting sync.Mutex

	// The network's lock guards the rest.
	closed bool
	// queue has connections that are ready for the node, once no partition is
	// in their way.
	queue []*conn
	// interrupted says that Accept will look at the queue again.
	interrupted bool
	// expected has the accepting ends of TCP links from other nodes, by the
	// address that they come from.
	expected map[netip.AddrPort]*conn
	dialling int       // dials from other nodes that are not yet in expected
	dialled  sync.Cond // signals that one of them has ended
	links    uint16    // counts links through memory, to give each a port
}

// listen starts to take connections. The caller has the network's lock.
func (p *port) listen() (net.Listener, error) {
	tcp, err := p.socket.listen()
	if err != nil {
		return nil, p.explain(err)
	}
	p.listener = &listener{port: p, tcp: tcp, expected: map[netip.AddrPort]*conn{}}
	p.listener.dialled.L = &p.host.network.mu
	return p.listener, nil
}

func (l *listener) Addr() net.Addr { return net.TCPAddrFromAddrPort(l.port.addr) }

func (l *listener) Accept() (net.Conn, error) {
	l.accepting.Lock()
	defer l.accepting.Unlock()
	for {
		// Clearing the deadline before looking at the queue misses no interrupt.
		_ = l.tcp.SetDeadline(time.Time{})
		if c, err := l.dequeue(); err != nil {
			return nil, err
		} else if c != nil {
			return c, nil
		}
		switch tcp, err := l.tcp.AcceptTCP(); {
		case err == nil:
			l.admit(tcp)
		case !errors.Is(err, os.ErrDeadlineExceeded):
			return nil, err
		case l.port.host.network.config.InMemory:
			// A dial wakes this goroutine ahead of all others. As a large cluster forms,
			// it is cheaper to let more links gather than to ask the socket after each.
			runtime.Gosched()
		}
	}
}

// TryAccept returns a connection that is queued, or nil.
func (l *listener) TryAccept() net.Conn {
	if c, _ := l.dequeue(); c != nil { // Accept will report the error.
		return c
	}
	return nil
}

// interrupt makes Accept look at the queue again.
func (l *listener) interrupt() { _ = l.tcp.SetDeadline(longAgo) }

func (l *listener) dequeue() (*conn, error) {
	h := l.port.host
	h.network.mu.Lock()
	defer h.network.mu.Unlock()
	if l.closed {
		return nil, opError("accept", net.ErrClosed)
	}
	rules := h.network.rules.Load()
	for i, c := range l.queue {
		if c.peer != nil || !rules.blocks(c.far, h.id) {
			copy(l.queue[1:], l.queue[:i]) // as a rule none: it is the first
			l.queue[0], l.queue = nil, l.queue[1:]
			return c, nil
		}
	}
	l.interrupted = false
	return nil, nil
}

// admit finds out who a TCP connection is from, and queues it.
func (l *listener) admit(tcp *net.TCPConn) {
	h, from := l.port.host, addrPort(tcp.RemoteAddr())
	if l.port.everSilent.Load() {
		// A handshake that was under way as the port fell silent inherits its deafness.
		_ = setDeaf(tcp, tcp.LocalAddr(), false)
	}
	h.network.mu.Lock()
	// The kernel may hand over a connection before its dialler has heard of it.
	for l.expected[from] == nil && l.dialling > 0 && !l.closed {
		l.dialled.Wait()
	}
	c := l.expected[from]
	delete(l.expected, from)
	h.network.mu.Unlock()

	switch {
	case c != nil:
		c.link.Lock()
		c.socket = newSocket(tcp)
		c.link.Unlock()
	case l.port.traffic == host.Bus:
		c = newOutsideConn(h, outsideServer, host.Bus, tcp)
	default:
		if c = h.newClient(tcp); c == nil {
			return
		}
	}
	h.network.mu.Lock()
	l.queue = append(l.queue, c)
	h.network.mu.Unlock()
}

// newClient returns the connection of a client, or nil if it had to be reset.
func (h *Host) newClient(tcp *net.TCPConn) *conn {
	c := newOutsideConn(h, client, host.Clients, tcp)
	h.setClient(c, true)
	c.surplus = h.network.overBudget()
	if c.surplus && (c.impeded() || h.network.rules.Load().blocks(client, h.id)) {
		c.abort() // the fault would keep it open
		return nil
	}
	return c
}

// Close makes the port refuse connections, and drops those not yet accepted.
func (l *listener) Close() error {
	n := l.port.host.network
	n.mu.Lock()
	if l.closed {
		n.mu.Unlock()
		return opError("close", net.ErrClosed)
	}
	l.closed = true
	l.dialled.Broadcast()
	n.mu.Unlock()

	// The socket outlives this listener, so Accept must be out of it before the
	// next listener comes.
	l.interrupt()
	l.accepting.Lock()
	defer l.accepting.Unlock()

	n.mu.Lock()
	err := l.port.stopListening()
	l.port.listener = nil
	if l.port.borrowed {
		l.port.free()
	}
	unaccepted := slices.AppendSeq(l.queue, maps.Values(l.expected))
	l.queue, l.expected = nil, nil
	n.mu.Unlock()
	for _, c := range unaccepted {
		c.Close()
	}
	return err
}

// deafListener stands for an address that the network does not listen on.
type deafListener struct {
	addr   net.Addr
	once   sync.Once
	closed chan struct{}
}

func (l *deafListener) Addr() net.Addr { return l.addr }

func (l *deafListener) Accept() (net.Conn, error) {
	<-l.closed
	return nil, opError("accept", net.ErrClosed)
}

func (l *deafListener) Close() error {
	l.once.Do(func() { close(l.closed) })
	return nil
}

func addrPort(addr net.Addr) netip.AddrPort {
	ap := addr.(*net.TCPAddr).AddrPort()
	return netip.AddrPortFrom(ap.Addr().Unmap(), ap.Port())
}

func opError(op string, err error) error { return &net.OpError{Op: op, Net: "tcp", Err: err} }
