package network

import (
	"bytes"
	"os"
	"syscall"

	"github.com/shardlab/shardlab/node/host"
)

var errReset = os.NewSyscallError("tcp", syscall.ECONNRESET)

func (c *conn) Read(p []byte) (int, error) {
	c.link.Lock()
	defer c.link.Unlock()
	c.cameBack()
	for {
		deadline := c.currentDeadlines().read
		if err := c.usable("read", deadline); err != nil || len(p) == 0 {
			return 0, err
		}
		switch {
		case c.deaf():
			c.host.network.stall(c, +1)
			if c.deaf() {
				c.wait(deadline)
			}
			c.host.network.stall(c, -1)
		case c.inbox == nil && c.blocks():
			n, err := c.readSocket(p)
			if c.closed || c.gone {
				continue
			}
			if !c.deaf() {
				c.unread -= n
				return n, err
			}
			// A fault began during the read. An error will come again.
			c.receive(p[:n])
		default:
			if n, err := c.readNow(p); n > 0 || err != nil {
				return n, err
			}
			c.wait(deadline)
		}
	}
}

// cameBack notes that the node, by asking for more, has dealt with what it read.
func (c *conn) cameBack() {
	if c.work != nil {
		c.setBusy(c.unread > 0)
	}
}

// wake rouses the reader and the writer.
func (c *conn) wake() {
	c.link.changed.Broadcast()
	if r := c.parked; r != nil {
		c.parked = nil
		r.Resume()
	}
}

// deaf reports whether what has arrived must be kept from the node. Between two
// nodes it is the sender that keeps to a partition.
func (c *conn) deaf() bool {
	n := c.host.network
	return c.traffic == host.Bus && n.config.Clock.Paused() ||
		c.peer == nil && n.rules.Load().blocks(c.far, c.host.id)
}

func (c *conn) readSocket(p []byte) (int, error) {
	c.link.Unlock()
	n, err := c.socket.Read(p)
	c.link.Lock()
	c.recognizeServer(p[:n])
	return n, err
}

// A real server comes to the client port to replicate or to migrate keys. It
// gives itself away within a few requests, after at most a PING and an AUTH.
const handshakeReads = 3

func (c *conn) recognizeServer(request []byte) {
	if c.far != client || c.reads == handshakeReads || len(request) == 0 {
		return
	}
	c.reads++
	_, command, _ := bytes.Cut(request[:min(len(request), 64)], []byte("\r\n"))
	switch {
	case bytes.HasPrefix(command, []byte("$8\r\nREPLCONF\r\n$14\r\nlistening-port\r\n")):
		c.traffic = host.Replication
	case bytes.HasPrefix(command, []byte("$6\r\nSELECT\r\n$1\r\n0\r\n*")) && bytes.Contains(request, []byte("\r\nRESTORE-ASKING\r\n")):
		c.traffic = host.Migration
	default:
		return
	}
	c.far = outsideServer
	c.host.setClient(c, false)
}

func (c *conn) receive(p []byte) {
	if len(p) == 0 || c.closed {
		return
	}
	if c.inbox == nil {
		c.inbox = inboxes.Get().(*inbox)
	}
	c.inbox.write(p)
	c.wake()
}

func (c *conn) readInbox(p []byte) int {
	n := c.inbox.read(p)
	c.unread -= n
	if c.inbox.len() == 0 {
		c.discardInbox()
	}
	if c.link.inMemory() {
		c.peer.flush()
		if c.peer.backlog == nil && c.inbox.len()+n >= window {
			c.peer.link.changed.Broadcast()
		}
	}
	return n
}

func (c *conn) discardInbox() {
	if c.inbox != nil {
		c.inbox.release()
		c.inbox = nil
	}
}

// expect counts bytes that are on their way to this end, or takes back some
// that were not sent after all. Protocol time waits for those that its timers
// wait for.
func (c *conn) expect(n int) {
	if c == nil || c.traffic != host.Bus && c.traffic != host.Replication {
		return
	}
	c.unread += n
	if wanted := c.unread > 0 && !c.closed && !c.gone; wanted != (c.work != nil) && n != 0 {
		c.setBusy(wanted)
	}
}

// setBusy starts the wait afresh if the connection was busy already, as it has made progress.
func (c *conn) setBusy(busy bool) {
	before := c.work
	if c.work = nil; busy {
		c.work = c.host.clock.BeginShare()
	}
	if before != nil {
		before.End()
	}
}
