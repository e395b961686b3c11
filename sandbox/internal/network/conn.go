package network

import (
	"net"
	"net/netip"
	"os"
	"sync"
	"time"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/sandbox/internal/clock"
)

// link is what the two ends of a connection share. Its lock guards them both.
type link struct {
	sync.Mutex
	changed signal // signals anything that a Read or a Write may wait for

	// A link through memory has these in place of a socket's addresses.
	target     *netip.AddrPort
	sourcePort uint16
}

func (l *link) inMemory() bool { return l.target != nil }

// conn is a node's end of a connection. A thousand nodes have two million of
// them, so whatever an idle one can do without is behind a pointer.
type conn struct {
	link   *link
	host   *Host
	peer   *conn   // nil if the far end is outside the sandbox
	socket *socket // nil in memory, and until it is accepted

	writing   sync.Mutex // is held through a Write, and taken before the link's lock
	deadlines *deadlines
	parked    reader // see Park

	inbox   *inbox   // has arrived and is not yet read; nil if empty
	backlog *backlog // is written and held back by a fault; nil if nothing is

	unread int          // bytes that the peer has sent and the node has not read
	work   *clock.Share // lasts until the node has read them and come back for more; else nil

	far     party
	traffic host.Traffic
	reads   uint8 // counts a client's first reads
	surplus bool  // a client that there is no descriptor to spare for
	dialled bool
	resets  bool // when it is closed
	closed  bool // by the node
	gone    bool // the far end can tell that it is closed
}

// signal is a sync.Cond that takes no memory until somebody waits on it.
type signal struct{ cond *sync.Cond }

// Wait and Broadcast need the link's lock.
func (s *signal) Wait(l *link) {
	if s.cond == nil {
		s.cond = sync.NewCond(l)
	}
	s.cond.Wait()
}

func (s *signal) Broadcast() {
	if s.cond != nil {
		s.cond.Broadcast()
	}
}

type deadlines struct{ read, write time.Time }

func newLink(from, to *Host, traffic host.Traffic) (near, far *conn) {
	both := &struct {
		link
		near, far conn
	}{}
	near, far = &both.near, &both.far
	*near = conn{link: &both.link, host: from, peer: far, far: to.id, traffic: traffic, dialled: true}
	*far = conn{link: &both.link, host: to, peer: near, far: from.id, traffic: traffic}
	return near, far
}

func newOutsideConn(h *Host, far party, traffic host.Traffic, tcp *net.TCPConn) *conn {
	return &conn{link: &link{}, host: h, far: far, traffic: traffic, socket: newSocket(tcp)}
}

func (c *conn) LocalAddr() net.Addr {
	if c.link.inMemory() {
		return c.link.addr(c.dialled)
	}
	return c.socket.LocalAddr()
}

func (c *conn) RemoteAddr() net.Addr {
	if c.link.inMemory() {
		return c.link.addr(!c.dialled)
	}
	return c.socket.RemoteAddr()
}

// IPs returns those of LocalAddr and RemoteAddr.
func (c *conn) IPs() (local, remote netip.Addr) {
	if c.link.inMemory() {
		return c.link.target.Addr(), c.link.target.Addr()
	}
	return addrPort(c.LocalAddr()).Addr(), addrPort(c.RemoteAddr()).Addr()
}

func (l *link) addr(ofDialler bool) net.Addr {
	addr := net.TCPAddrFromAddrPort(*l.target)
	if ofDialler {
		addr.Port = int(l.sourcePort)
	}
	return addr
}

func (c *conn) SetDeadline(t time.Time) error {
	return c.setDeadlines(func(d *deadlines) { d.read, d.write = t, t })
}

func (c *conn) SetReadDeadline(t time.Time) error {
	return c.setDeadlines(func(d *deadlines) { d.read = t })
}

func (c *conn) SetWriteDeadline(t time.Time) error {
	return c.setDeadlines(func(d *deadlines) { d.write = t })
}

func (c *conn) setDeadlines(set func(*deadlines)) error {
	c.link.Lock()
	defer c.link.Unlock()
	if c.closed {
		return opError("set", net.ErrClosed)
	}
	d := c.currentDeadlines()
	set(&d)
	c.deadlines = &d
	c.applyDeadlines()
	c.wake()
	return nil
}

func (c *conn) currentDeadlines() deadlines {
	if c.deadlines == nil {
		return deadlines{}
	}
	return *c.deadlines
}

// applyDeadlines passes the deadlines on to the socket. None applies to sending
// a backlog, as the node was told that those bytes are written.
func (c *conn) applyDeadlines() {
	if c.socket == nil || c.socket.taken {
		return
	}
	d := c.currentDeadlines()
	if c.backlog != nil {
		d.write = time.Time{}
	}
	_ = c.socket.SetReadDeadline(d.read)
	_ = c.socket.SetWriteDeadline(d.write)
}

// usable returns why an operation with this deadline may not go on, or nil.
func (c *conn) usable(op string, deadline time.Time) error {
	switch {
	case c.closed:
		return opError(op, net.ErrClosed)
	case c.gone:
		return opError(op, errReset)
	case !deadline.IsZero() && time.Until(deadline) <= 0:
		return opError(op, os.ErrDeadlineExceeded)
	}
	return nil
}

// wait gives up the link's lock until something changes or the deadline passes.
func (c *conn) wait(deadline time.Time) {
	if !deadline.IsZero() {
		defer time.AfterFunc(time.Until(deadline), func() {
			c.link.Lock()
			defer c.link.Unlock()
			c.link.changed.Broadcast()
		}).Stop()
	}
	c.link.changed.Wait(c.link)
}

// Close is seen by the far end after all that was written, so a fault holds it
// back too.
func (c *conn) Close() error {
	c.link.Lock()
	if c.closed {
		c.link.Unlock()
		return opError("close", net.ErrClosed)
	}
	c.closed = true
	c.deadlines = &deadlines{read: longAgo, write: longAgo}
	c.applyDeadlines()
	c.wake()
	c.discardInbox()
	c.setBusy(false)
	c.link.Unlock()

	c.writing.Lock() // A Write that was under way has been interrupted.
	defer c.writing.Unlock()
	c.link.Lock()
	defer c.link.Unlock()
	switch {
	case c.gone:
	case c.peer != nil && c.peer.closed:
		c.hangUp()
		c.peer.hangUp()
	case c.impeded():
		c.holdBack(nil)
	default:
		c.hangUp()
	}
	return nil
}

// SetLinger is that of net.TCPConn, for the one value that nodes use: with 0, Close resets the connection.
func (c *conn) SetLinger(seconds int) error {
	c.link.Lock()
	defer c.link.Unlock()
	c.resets = seconds == 0
	return nil
}

// FromNode reports whether the far end is a node of the sandbox.
func (c *conn) FromNode() bool { return c.peer != nil }

// abort resets the connection at once, whatever the faults.
func (c *conn) abort() {
	c.link.Lock()
	defer c.link.Unlock()
	c.end(true)
}

// hangUp frees what the connection holds and lets the far end know.
func (c *conn) hangUp() { c.end(c.resets) }

func (c *conn) end(reset bool) {
	if c.gone {
		return
	}
	c.gone = true
	c.dropBacklog()
	c.setBusy(false)
	switch s := c.socket; {
	case s == nil:
	case s.taken:
		c.host.network.poller.release(s, reset)
	default:
		if reset {
			_ = s.SetLinger(0)
		}
		s.Close()
	}
	if c.far == client {
		c.host.setClient(c, false)
	}
	c.wake()
	if c.peer != nil {
		c.peer.wake()
		c.peer.flush()
	}
}
