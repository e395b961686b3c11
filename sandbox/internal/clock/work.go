package clock

import (
	"sync"
	"time"
)

// Time waits for work through this many alarms, this far apart. Counting alarms
// and not wall time stretches the wait when the whole process is starved or
// asleep, which is no fault of the node.
const (
	maxWaits     = 20
	waitInterval = 10 * time.Millisecond
)

// Member is one node's view of protocol time. It implements host.Clock.
type Member struct {
	clock   *Protocol
	frozen  bool
	overdue int // how much of its work is in clock.overdue

	// sharing guards latest and the holders of its shares. It is taken before the clock's lock.
	sharing sync.Mutex
	latest  *Share
}

// Work is something that a node should get on with, and that time waits for.
// The zero value is not begun.
type Work struct {
	member     *Member
	since      time.Duration
	list       *workList
	prev, next *Work
}

// Join returns a view for one more node.
func (p *Protocol) Join() *Member { return &Member{clock: p} }

// Now implements host.Clock.
func (m *Member) Now() time.Time { return m.clock.Now() }

// Begin makes time wait for w. If w was begun before, it has made progress, and
// the wait starts afresh.
func (m *Member) Begin(w *Work) {
	m.clock.change(func() {
		m.clock.finish(w)
		m.begin(w)
	})
}

// End says that w is done, or will never be.
func (m *Member) End(w *Work) {
	m.clock.change(func() { m.clock.finish(w) })
}

// SetFrozen says whether the node is stopped on purpose. Time does not wait for
// a frozen node.
func (m *Member) SetFrozen(frozen bool) {
	m.sharing.Lock()
	defer m.sharing.Unlock()
	m.latest = nil
	p := m.clock
	p.change(func() {
		m.frozen = frozen
		if !frozen {
			return
		}
		for _, list := range []*workList{&p.pending, &p.overdue} {
			for w := list.first; w != nil; {
				next := w.next
				if w.member == m {
					p.finish(w)
				}
				w = next
			}
		}
	})
}

func (m *Member) begin(w *Work) {
	p := m.clock
	w.member, w.since = m, p.now
	switch {
	case m.frozen:
	case m.overdue > 0:
		// The node is known to be stuck, so there is no use in waiting again.
		m.overdue++
		p.overdue.push(w)
	default:
		p.pending.push(w)
	}
}

func (p *Protocol) finish(w *Work) {
	switch w.list {
	case nil:
		return
	case &p.overdue:
		w.member.overdue--
	default:
		if p.holdsUp(w) {
			p.waits = 0
		}
	}
	w.list.remove(w)
}

func (p *Protocol) holdsUp(w *Work) bool { return w.since+Slack <= p.now }

func (p *Protocol) heldUp() bool { return p.pending.first != nil && p.holdsUp(p.pending.first) }

// losePatience gives up on nodes that have long held time up, as one in an
// endless script does. The others must be able to notice that it is stuck.
func (p *Protocol) losePatience() {
	if p.Paused() || !p.heldUp() {
		p.waits = 0
		return
	}
	if p.waits++; p.waits < maxWaits {
		return
	}
	p.waits, p.debt = 0, 0
	for w := p.pending.first; w != nil; {
		next := w.next
		if p.holdsUp(w) || w.member.overdue > 0 {
			p.pending.remove(w)
			p.overdue.push(w)
			w.member.overdue++
		}
		w = next
	}
}

// workList is linked through its items, so that work allocates nothing.
type workList struct{ first, last *Work }

func (l *workList) oldest() time.Duration {
	if l.first == nil {
		return never
	}
	return l.first.since
}

func (l *workList) push(w *Work) {
	w.list, w.prev = l, l.last
	if l.last == nil {
		l.first = w
	} else {
		l.last.next = w
	}
	l.last = w
}

func (l *workList) remove(w *Work) {
	if w.prev == nil {
		l.first = w.next
	} else {
		w.prev.next = w.next
	}
	if w.next == nil {
		l.last = w.prev
	} else {
		w.next.prev = w.prev
	}
	w.list, w.prev, w.next = nil, nil, nil
}
