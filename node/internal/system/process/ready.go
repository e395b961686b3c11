package process

import (
	"context"
	"sync"
	"sync/atomic"
	"time"
)

// parker is a socket that can call back when it has something to read. One turn
// then reads all that are ready, as a real server's event loop does, so they
// share one write to the AOF and to each replica. And an idle one needs neither
// a goroutine nor a buffer, which a large cluster has a great many of.
type parker interface {
	// Parks reports whether the other two methods work.
	Parks() bool
	// Park either arranges one call of the reader and reports true, or reports false.
	// It also says that the node has dealt with what it read.
	Park(reader) bool
	// TryRead reads what has arrived, which may be nothing.
	TryRead(p []byte) (n int, err error)
}

// These have no names of their own, so that a network can spell them too.
type (
	reader = interface {
		Resume()
		Borrow() func(lender)
	}
	// lender is a goroutine that serves other nodes too. Relieve puts another to that work.
	lender = interface{ Relieve() }
)

// readyList holds the receivers that have something to read.
type readyList struct {
	mu      sync.Mutex
	resumed []*receiver
	wake    chan struct{} // nil until the goroutine that it wakes is started
	// borrowed is the process's borrowedTurn, made once.
	borrowed func(lender)
	// slow says that the last reading took too long for a borrowed goroutine.
	slow atomic.Bool

	// These belong to the turn. They are not its locals, because it may Yield.
	unread, read []*receiver
	next         int // in unread
}

var readBuffers = sync.Pool{New: func() any { return new([largestRead]byte) }}

// enqueue reports whether the receiver is the first, so that a turn has yet to be arranged.
func (p *Process) enqueue(r *receiver) (first bool) {
	l := &p.ready
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.wake == nil {
		l.wake, l.borrowed = make(chan struct{}, 1), p.borrowedTurn
		p.Go(p.pump)
	}
	l.resumed = append(l.resumed, r)
	return len(l.resumed) == 1
}

func (l *readyList) rouse() {
	select {
	case l.wake <- struct{}{}:
	default:
	}
}

func (p *Process) pump(ctx context.Context) {
	for turn := p.readReady; ; {
		select {
		case <-p.ready.wake:
		case <-ctx.Done():
			return
		}
		began := time.Now()
		p.Do(turn)
		p.ready.took(began)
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
