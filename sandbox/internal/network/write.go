package network

import (
	"os"
	"syscall"
)

// window is how much a link through memory holds unread. It is also the most
// that is sent without a fresh look at the faults.
const window = 256 << 10

var errBrokenPipe = opError("write", os.NewSyscallError("write", syscall.EPIPE))

func (c *conn) Write(p []byte) (written int, err error) {
	c.writing.Lock()
	defer c.writing.Unlock()
	c.link.Lock()
	defer c.link.Unlock()
	for {
		deadline := c.currentDeadlines().write
		if err := c.usable("write", deadline); err != nil || written == len(p) {
			return written, err
		}
		var n int
		part := p[written:min(len(p), written+window)]
		if !c.blocks() || c.impeded() {
			if n, err = c.offer(part); n == 0 && err == nil {
				c.wait(deadline)
			}
		} else if n, err = c.sendBlocking(part); err != nil && c.closed {
			err = c.usable("write", deadline)
		}
		if written += n; err != nil || written == len(p) {
			return written, err
		}
	}
}

// TryWrite writes as much as it can without blocking, which may be nothing.
func (c *conn) TryWrite(p []byte) (int, error) {
	if !c.writing.TryLock() {
		return 0, nil
	}
	defer c.writing.Unlock()
	c.link.Lock()
	defer c.link.Unlock()
	if err := c.usable("write", c.currentDeadlines().write); err != nil || len(p) == 0 {
		return 0, err
	}
	return c.offer(p)
}

// offer sends or holds back as much of p as there is room for.
func (c *conn) offer(p []byte) (int, error) {
	if !c.impeded() {
		return c.send(p)
	}
	p = p[:min(len(p), c.backlog.room())]
	if len(p) > 0 {
		c.holdBack(p)
	}
	return len(p), nil
}

// impeded reports whether what is written now has to be held back.
func (c *conn) impeded() bool {
	if c.backlog != nil {
		return true
	}
	rules := c.host.network.rules.Load()
	_, delay := rules.delay(c.host.id, c.traffic)
	return delay > 0 || rules.blocks(c.host.id, c.far)
}

// send passes on as much of p as the far end has room for.
func (c *conn) send(p []byte) (n int, err error) {
	switch {
	case !c.link.inMemory():
		n, err = c.socket.tryWrite(p)
	case c.peer.gone:
		err = errBrokenPipe
	default:
		n = min(len(p), window-c.peer.inbox.len())
		c.peer.receive(p[:n])
	}
	c.peer.expect(n)
	return n, err
}

// sendBlocking writes p to the socket, without the link's lock.
func (c *conn) sendBlocking(p []byte) (int, error) {
	c.peer.expect(len(p))
	c.link.Unlock()
	n, err := c.socket.Write(p)
	c.link.Lock()
	c.peer.expect(n - len(p))
	return n, err
}
