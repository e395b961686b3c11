package process

import "context"

const smallestRead, largestRead = 1 << 10, 64 << 10

// receiver hands a connection's bytes to the node.
type receiver struct {
	conn    *Conn
	deliver func([]byte)
	closed  func()

	// parker is nil if the connection needs a goroutine of its own.
	parker parker
	// starved says that the last TryRead found nothing.
	starved bool
}

// Receive hands what arrives to deliver, and at last calls closed, both in a
// turn. The bytes are valid only during the call.
func (c *Conn) Receive(deliver func([]byte), closed func()) {
	r := &receiver{conn: c, deliver: deliver, closed: closed}
	if socket, ok := c.Conn.(parker); ok && socket.Parks() {
		r.parker = socket
		r.await()
	} else {
		c.process.Go(r.readAlone)
	}
}

// Resume has a turn read the socket.
func (r *receiver) Resume() { r.conn.process.enqueue(r) }

// await arranges for the next read.
func (r *receiver) await() {
	switch {
	case r.parker.Park(r):
	case r.starved:
		// It can neither read nor park, as when a fault holds its bytes back.
		r.starved = false
		r.conn.process.Go(r.readAlone)
	default:
		r.Resume()
	}
}

// readAlone waits for the socket in a goroutine, and takes a turn for each read.
func (r *receiver) readAlone(context.Context) {
	p, buf := r.conn.process, make([]byte, smallestRead)
	var n int
	turn := func() { r.deliver(buf[:n]) }
	for {
		var err error
		if n, err = r.conn.Read(buf); n > 0 && !p.Do(turn) {
			return
		}
		if err != nil {
			p.Do(r.closed)
			return
		}
		if r.parker != nil {
			r.Resume()
			return
		}
		if n == len(buf) && n < largestRead {
			buf = make([]byte, 4*n)
		}
	}
}
