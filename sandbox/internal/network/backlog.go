package network

import (
	"bytes"
	"time"

	"github.com/shardlab/shardlab/node/host"
)

// maxBacklog stands for a kernel's send buffer. A writer that fills it waits.
const maxBacklog = 4 << 20

// backlog is what a node has written and a fault has kept from being sent.
type backlog struct {
	parcels []*parcel
	size    int
	sending bool // whether a goroutine waits for the socket to take the first parcel
}

// parcel is some bytes, or without any, the closing of the connection.
type parcel struct {
	data  []byte
	delay host.Timer // nil once it has run out
}

func (b *backlog) room() int {
	if b == nil {
		return maxBacklog
	}
	return maxBacklog - b.size
}

// holdBack adds data to the backlog. Nil data closes the connection.
func (c *conn) holdBack(data []byte) {
	if c.backlog == nil {
		c.backlog = &backlog{}
		c.host.network.stall(c, +1)
		c.applyDeadlines()
	}
	p := &parcel{data: bytes.Clone(data)}
	if delay := c.drawDelay(); delay > 0 {
		p.delay = c.delayClock().AfterFunc(delay, func() {
			c.link.Lock()
			defer c.link.Unlock()
			p.delay = nil
			c.flush()
		})
	}
	c.backlog.parcels = append(c.backlog.parcels, p)
	c.backlog.size += len(data)
	c.flush()
}

func (c *conn) drawDelay() time.Duration {
	n := c.host.network
	least, most := n.rules.Load().delay(c.host.id, c.traffic)
	if least == most {
		return least
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	return least + time.Duration(n.random.Int64N(int64(most-least)+1))
}

// delayClock keeps clients and replicas served while protocol time is paused.
func (c *conn) delayClock() host.Clock {
	if c.traffic == host.Bus {
		return c.host.network.busClock
	}
	return host.SystemClock{}
}

// flush sends as much of the backlog as the faults now allow.
func (c *conn) flush() {
	b := c.backlog
	if b == nil || b.sending {
		return
	}
	rules := c.host.network.rules.Load()
	if rules.blocks(c.host.id, c.far) {
		return
	}
	_, delay := rules.delay(c.host.id, c.traffic)
	for len(b.parcels) > 0 {
		p := b.parcels[0]
		if p.delay != nil && delay > 0 {
			return
		}
		if p.data == nil {
			c.hangUp()
			return
		}
		if !c.sent(c.send(p.data)) {
			if c.blocks() { // Otherwise the peer's Read flushes, or the poller.
				b.sending = true
				go c.sendFirstParcel(b)
			}
			return
		}
	}
	c.dropBacklog()
}

func (c *conn) sendFirstParcel(b *backlog) {
	c.link.Lock()
	defer c.link.Unlock()
	if c.backlog != b {
		return
	}
	n, err := c.sendBlocking(b.parcels[0].data)
	if c.backlog == b {
		b.sending = false
		c.sent(n, err)
		c.flush()
	}
}

// sent takes n bytes off the first parcel, and reports whether that was all of
// it. After an error the parcel is lost, and the node's next Read tells it so.
func (c *conn) sent(n int, err error) bool {
	b := c.backlog
	p := b.parcels[0]
	if err != nil {
		n = len(p.data)
	}
	if b.room() == 0 {
		c.link.changed.Broadcast()
	}
	p.data, b.size = p.data[n:], b.size-n
	if len(p.data) > 0 {
		return false
	}
	p.cancel()
	b.parcels[0], b.parcels = nil, b.parcels[1:]
	return true
}

func (c *conn) dropBacklog() {
	if c.backlog == nil {
		return
	}
	for _, p := range c.backlog.parcels {
		p.cancel()
	}
	c.backlog = nil
	c.host.network.stall(c, -1)
	c.applyDeadlines()
}

func (p *parcel) cancel() {
	if p.delay != nil {
		p.delay.Stop()
	}
}
