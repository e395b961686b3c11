package process

import (
	"context"
	"sync"
)

// parker is a socket that can call back when it has something to read. One turn
// then reads all that are ready, as a real server's event loop does, so they
// share one write to the AOF and to each replica. And an idle one needs neither
// a goroutine nor a buffer, which a large cluster has a great many of.
type parker interface {
	// Parks reports whether the other two methods work.
	Parks() bool
	// Park either arranges one call of Resume and reports true, or reports false.
	// It also says that the node has dealt with what it read.
	Park(reader) bool
	// TryRead reads what has arrived, which may be nothing.
	TryRead(p []byte) (n int, err error)
}

// reader has no name of its own, so that a network can spell it too.
type reader = interface{ Resume() }

// readyList holds the receivers that have something to read.
type readyList struct {
	mu      sync.Mutex
	resumed []*receiver
	wake    chan struct{} // nil until the goroutine that it wakes is started

	// These belong to the turn. They are not its locals, because it may Yield.
	unread, read []*receiver
	next         int // in unread
}

var readBuffers = sync.Pool{New: func() any { return new([largestRead]byte) }}

func (p *Process) enqueue(r *receiver) {
	l := &p.ready
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.wake == nil {
		l.wake = make(chan struct{}, 1)
		p.Go(p.pump)
	}
	if l.resumed = append(l.resumed, r); len(l.resumed) == 1 {
		select {
		case l.wake <- struct{}{}:
		default:
		}
	}
}

func (p *Process) pump(ctx context.Context) {
	for turn := p.readReady; ; p.Do(turn) {
		select {
		case <-p.ready.wake:
		case <-ctx.Done():
			return
		}
	}
}

// readReady reads once from each socket that is ready.
func (p *Process) readReady() {
	l := &p.ready
	l.mu.Lock()
	l.unread, l.resumed = append(l.unread, l.resumed...), emptied(l.resumed)
	l.mu.Unlock()

	buf := readBuffers.Get().(*[largestRead]byte)
	defer readBuffers.Put(buf)
	for l.next < len(l.unread) && !p.Exited() {
		r := l.unread[l.next]
		l.next++
		n, err := r.parker().TryRead(buf[:])
		if err != nil {
			r.sink.Close()
			continue
		}
		if r.starved = n == 0; n > 0 {
			r.sink.Receive(buf[:n])
		}
		l.read = append(l.read, r)
	}
	l.unread, l.next = emptied(l.unread), 0
}

// awaitMore ends a turn. It comes after the answers have been sent, so that
// protocol time cannot slip past between a frame and its answer.
func (l *readyList) awaitMore() {
	for _, r := range l.read {
		r.await()
	}
	l.read = emptied(l.read)
}

func emptied(list []*receiver) []*receiver {
	clear(list)
	return list[:0]
}
