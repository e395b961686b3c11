package process

import (
	"context"
	"sync"
)

// A reader's buffer grows with what it is sent.
const smallestRead, largestRead = 1 << 10, 64 << 10

// parker is a socket that can call back when it has something to read. A large
// cluster has a great many idle links, and this saves each a goroutine and a buffer.
type parker interface {
	// Park either arranges one call of resume and reports true, or reports false.
	Park(resume func()) bool
}

// spareBuffers are those of readers that have parked.
var spareBuffers sync.Pool

type receiver struct {
	conn    *Conn
	deliver func([]byte)
	closed  func()
	parker  parker // nil unless the socket is one
	resume  func()
}

// Receive hands what arrives to deliver, a turn for each read, and calls closed
// in a last turn. The bytes are valid only during the call.
func (c *Conn) Receive(deliver func([]byte), closed func()) {
	r := &receiver{conn: c, deliver: deliver, closed: closed}
	r.parker, _ = c.Conn.(parker)
	r.resume = func() { c.process.Go(r.run) }
	if !r.park() {
		r.resume()
	}
}

func (r *receiver) park() bool { return r.parker != nil && r.parker.Park(r.resume) }

func (r *receiver) run(context.Context) {
	p := r.conn.process
	buf, _ := spareBuffers.Get().(*[]byte)
	if buf == nil {
		buf = new(make([]byte, smallestRead))
	}
	var n int
	turn := func() { r.deliver((*buf)[:n]) }
	for {
		var err error
		if n, err = r.conn.Read(*buf); n > 0 && !p.Do(turn) {
			return
		}
		if err != nil {
			p.Do(r.closed)
			return
		}
		if n == len(*buf) && n < largestRead {
			*buf = make([]byte, 4*n)
		}
		if r.park() {
			spareBuffers.Put(buf)
			return
		}
	}
}
