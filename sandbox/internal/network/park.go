package network

import "io"

// Parks reports whether the connection can be read with Park and TryRead, in
// place of a goroutine that waits in Read.
func (c *conn) Parks() bool {
	c.link.Lock()
	defer c.link.Unlock()
	return c.link.inMemory() || !c.gone && c.host.network.poller.watch(c)
}

// Park reports true if there is nothing to read, and then calls resume once there
// may be. resume must not wait, nor use the connection.
func (c *conn) Park(resume func()) bool {
	c.link.Lock()
	defer c.link.Unlock()
	c.cameBack()
	if c.inbox != nil || c.closed || c.gone || !c.drained() || !c.currentDeadlines().read.IsZero() {
		return false
	}
	c.parked = resume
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
	switch err = c.usable("read", c.currentDeadlines().read); {
	case err != nil, c.deaf():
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
