package process

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"net"
	"net/netip"
	"sync"
	"time"

	"github.com/shardlab/shardlab/node/internal/base/blocks"
)

// Conn is a socket that dies with its process and that a turn can send on
// without waiting for the other end. Its methods are safe in any goroutine.
type Conn struct {
	net.Conn
	process  *Process
	receiver receiver

	mu      sync.Mutex
	queue   *sendQueue // nil unless a goroutine is draining it
	closing bool
	place   int32 // among the process's sockets, whose lock guards it
}

// sendQueue is what a socket has yet to take.
type sendQueue struct {
	blocks.Queue
	// writing is the size of the block that the goroutine has taken.
	writing int
	// drained, if somebody waits for that, is closed when the goroutine ends.
	drained chan struct{}
}

const queueBlock = 256 << 10

// tryWriter is a socket that can take what fits without blocking, which saves
// handing the bytes to a goroutine.
type tryWriter interface {
	TryWrite(p []byte) (n int, err error)
}

// Adopt ties a socket to the process.
func (p *Process) Adopt(socket net.Conn) *Conn {
	c := &Conn{Conn: socket, process: p}
	if p.Exited() || !p.sockets.add(c) {
		_ = c.socket().Close()
	}
	return c
}

// socket is the connection without any TLS, whose own Close would wait to say goodbye.
func (c *Conn) socket() net.Conn {
	if secured, ok := c.Conn.(*tls.Conn); ok {
		return secured.NetConn()
	}
	return c.Conn
}

// IPs returns those of the two ends, or zero ones if the socket is not TCP.
func (c *Conn) IPs() (local, remote netip.Addr) {
	if socket, knows := c.Conn.(interface{ IPs() (_, _ netip.Addr) }); knows {
		return socket.IPs() // which leaves no garbage
	}
	return ipOf(c.LocalAddr()), ipOf(c.RemoteAddr())
}

func ipOf(addr net.Addr) netip.Addr {
	tcp, _ := addr.(*net.TCPAddr)
	return tcp.AddrPort().Addr().Unmap().WithZone("")
}

// Secure reports whether the connection speaks TLS.
func (c *Conn) Secure() bool {
	_, secure := c.Conn.(*tls.Conn)
	return secure
}

// PeerCertificate returns the other end's, if it has shown one that is trusted. It
// waits for a handshake in progress, so call it only once something has been read.
func (c *Conn) PeerCertificate() *x509.Certificate {
	if secured, ok := c.Conn.(*tls.Conn); ok {
		if chains := secured.ConnectionState().VerifiedChains; len(chains) > 0 {
			return chains[0][0]
		}
	}
	return nil
}

// Surplus reports whether the network has no descriptor to spare for the connection.
func (c *Conn) Surplus() bool {
	socket, knows := c.socket().(interface{ Surplus() bool })
	return knows && socket.Surplus()
}

// FromNode reports whether the network knows the other end to be a node.
func (c *Conn) FromNode() bool {
	socket, knows := c.socket().(interface{ FromNode() bool })
	return knows && socket.FromNode()
}

// Send queues a copy of p. A failure closes the socket, which its reader sees.
func (c *Conn) Send(p []byte) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closing || c.process.Exited() {
		return
	}
	if direct, can := c.Conn.(tryWriter); can && c.queue == nil {
		n, err := direct.TryWrite(p)
		if err != nil {
			c.abort()
			return
		}
		p = p[n:]
	}
	if len(p) == 0 {
		return
	}
	if c.queue == nil {
		if !c.process.Go(c.drain) {
			return
		}
		c.queue = &sendQueue{Queue: *blocks.NewQueue(queueBlock)}
	}
	c.queue.Add(p)
}

// Queued returns the number of bytes that the socket has yet to take.
func (c *Conn) Queued() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.queue == nil {
		return 0
	}
	return c.queue.Len() + c.queue.writing
}

// AwaitSent waits until the socket has taken what is queued, or has failed, for a
// limited time on the machine's clock. An exit would drop the queue.
func (c *Conn) AwaitSent(limit time.Duration) {
	c.mu.Lock()
	var drained chan struct{}
	if q := c.queue; q != nil {
		if q.drained == nil {
			q.drained = make(chan struct{})
		}
		drained = q.drained
	}
	c.mu.Unlock()
	if drained != nil {
		select {
		case <-drained:
		case <-time.After(limit):
		}
	}
}

// Close closes the socket now, dropping what is queued.
func (c *Conn) Close() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.abort()
	return nil
}

// CloseWhenSent closes the socket once what is queued has gone.
func (c *Conn) CloseWhenSent() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closing = true; c.queue == nil {
		c.abort()
	}
}

// ResetWhenSent is CloseWhenSent with a reset in place of the goodbye, if the socket can do that.
func (c *Conn) ResetWhenSent() {
	if socket, can := c.socket().(interface{ SetLinger(seconds int) error }); can {
		_ = socket.SetLinger(0)
	}
	c.CloseWhenSent()
}

func (c *Conn) abort() {
	if c.closing = true; c.queue != nil {
		c.queue.Queue, c.queue.writing = blocks.Queue{}, 0
	}
	c.process.sockets.remove(c)
	_ = c.socket().Close()
}

func (c *Conn) drain(context.Context) {
	c.mu.Lock()
	defer c.mu.Unlock()
	q := c.queue
	for q.Len() > 0 {
		part := q.Take()
		q.writing = len(part)
		c.mu.Unlock()
		_, err := c.Write(part)
		c.mu.Lock()
		if q.writing = 0; err != nil {
			c.abort()
		}
	}
	if q.drained != nil {
		close(q.drained)
	}
	if c.queue = nil; c.closing {
		c.abort()
	}
}
