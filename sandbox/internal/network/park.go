package network

import "io"

// Parks reports whether the connection can be read with Park and TryRead, in
// place of a goroutine that waits in Read. No Read may be under way.
func (c *conn) Parks() bool {
	if !c.writing.TryLock() {
		return c.link.inMemory()
	}
	defer c.writing.Unlock()
	c.link.Lock()
	defer c.link.Unlock()
	return !c.blocks() || !c.gone && c.backlog == nil && c.host.network.poller.take(c)
}

// blocks reports whether the connection waits in its socket. Any other waits on
// its link, and is woken by its peer or by the poller.
func (c *conn) blocks() bool { return !c.link.inMemory() && !c.socket.taken }

// reader is who has parked on a connection. One of its methods is called once there
// may be something to read. They must not wait, nor use the connection.
type reader = interface {
	Resume()
	// Borrow is Resume from a goroutine that can run a turn. It must, if one is returned.
	Borrow() turn
}

// Park reports true if there is nothing to read, and then resumes r once there may be.
func (c *conn) Park(r reader) bool {
	c.link.Lock()
	defer c.link.Unlock()
	c.cameBack()
	if c.inbox != nil || c.closed || c.gone || !c.drained() || !c.currentDeadlines().read.IsZero() {
		return false
	}
	c.parked = r
	return true
}

func (c *conn) drained() bool {
	if c.link.inMemory() {
		return !c.peer.gone
	}
	return c.socket.drained()
}

// TryRead reads what has arrived and is not held back, which may be nothing.
func (c *conn) TryRead(p []byte) (n int, err error) {
	c.link.Lock()
	defer c.link.Unlock()
	if err := c.usable("read", c.currentDeadlines().read); err != nil || c.deaf() {
		return 0, err
	}
	return c.readNow(p)
}

func (c *conn) readNow(p []byte) (n int, err error) {
	switch {
	case c.inbox != nil:
		n = c.readInbox(p)
	case !c.link.inMemory():
		n, err = c.socket.tryRead(p)
		c.unread -= n
		c.recognizeServer(p[:n])
	case c.peer.gone:
		err = io.EOF
	}
	return n, err
}
