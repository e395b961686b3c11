package process

import "context"

const smallestRead, largestRead = 1 << 10, 64 << 10

// Sink is given what arrives on a connection, and at last word of its end, both
// in a turn. The bytes are valid only during the call.
type Sink interface {
	Receive(p []byte)
	Close()
}

type funcSink struct {
	receive func([]byte)
	close   func()
}

func (s funcSink) Receive(p []byte) { s.receive(p) }
func (s funcSink) Close()           { s.close() }

// receiver hands a connection's bytes to the node.
type receiver struct {
	conn *Conn
	sink Sink

	// parks is false if the connection needs a goroutine of its own.
	parks bool
	// starved says that the last TryRead found nothing.
	starved bool
}

// Receive is ReceiveInto for a sink that is two functions.
func (c *Conn) Receive(deliver func([]byte), closed func()) { c.ReceiveInto(funcSink{deliver, closed}) }

// ReceiveInto starts to read the connection. Call it once.
func (c *Conn) ReceiveInto(sink Sink) {
	socket, ok := c.Conn.(parker)
	r := &c.receiver
	if *r = (receiver{conn: c, sink: sink, parks: ok && socket.Parks()}); r.parks {
		r.await()
	} else {
		c.process.Go(r.readAlone)
	}
}

func (r *receiver) parker() parker { return r.conn.Conn.(parker) }

// Resume has a turn read the socket.
func (r *receiver) Resume() {
	if p := r.conn.process; p.enqueue(r) {
		p.ready.rouse()
	}
}

// await arranges for the next read.
func (r *receiver) await() {
	switch {
	case r.parker().Park(r):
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
	turn := func() { r.sink.Receive(buf[:n]) }
	for {
		var err error
		if n, err = r.conn.Read(buf); n > 0 && !p.Do(turn) {
			return
		}
		if err != nil {
			p.Do(r.sink.Close)
			return
		}
		if r.parks {
			r.Resume()
			return
		}
		if n == len(buf) && n < largestRead {
			buf = make([]byte, 4*n)
		}
	}
}
