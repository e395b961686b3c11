package clock

import (
	"container/heap"
	"context"
	"time"

	"github.com/shardlab/shardlab/node/host"
)

type timer struct {
	member *Member
	due    time.Duration
	call   func()
	index  int // in the heap, or -1
	work   Work
}

// AfterFunc implements host.Clock. Each call of f has its own goroutine.
func (m *Member) AfterFunc(d time.Duration, f func()) host.Timer {
	p := m.clock
	t := &timer{member: m, call: f}
	p.change(func() {
		t.due = p.now + min(max(d, 0), never/2)
		heap.Push(&p.timers, t)
	})
	return t
}

// Sleep waits until d has passed, or else returns why the context has ended.
func (p *Protocol) Sleep(ctx context.Context, d time.Duration) error {
	passed := make(chan struct{})
	defer p.Join().AfterFunc(d, func() { close(passed) }).Stop()
	select {
	case <-passed:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

func (t *timer) Stop() (stopped bool) {
	p := t.member.clock
	p.change(func() {
		if stopped = t.index >= 0; stopped {
			heap.Remove(&p.timers, t.index)
		}
	})
	return stopped
}

func (t *timer) run() {
	defer t.member.End(&t.work)
	t.call()
}

func (p *Protocol) fireDue() {
	for p.timers.next() <= p.now {
		t := heap.Pop(&p.timers).(*timer)
		t.member.begin(&t.work)
		go t.run()
	}
}

// setAlarm makes sure that the clock is looked at when it next has something to
// do. An alarm that is set too early is left: it does no harm.
func (p *Protocol) setAlarm() {
	next := min(p.timers.next(), p.stepEnd())
	if next == never {
		return
	}
	wait := scale(next-p.now-p.debt, 1/p.rate())
	if p.heldUp() {
		wait = waitInterval
	}
	at := p.wall.Add(wait)
	if !p.alarmAt.IsZero() && !at.Before(p.alarmAt) {
		return
	}
	p.alarmAt = at
	if p.alarm == nil {
		p.alarm = time.AfterFunc(wait, p.ring)
	} else {
		p.alarm.Reset(wait)
	}
}

func (p *Protocol) ring() {
	p.change(func() {
		p.alarmAt = time.Time{}
		p.losePatience()
	})
}

// timerHeap has the earliest timer first.
type timerHeap []*timer

func (h timerHeap) next() time.Duration {
	if len(h) == 0 {
		return never
	}
	return h[0].due
}

func (h timerHeap) Len() int           { return len(h) }
func (h timerHeap) Less(i, j int) bool { return h[i].due < h[j].due }

func (h timerHeap) Swap(i, j int) {
	h[i], h[j] = h[j], h[i]
	h[i].index, h[j].index = i, j
}

func (h *timerHeap) Push(x any) {
	t := x.(*timer)
	t.index = len(*h)
	*h = append(*h, t)
}

func (h *timerHeap) Pop() any {
	last := len(*h) - 1
	t := (*h)[last]
	(*h)[last], t.index = nil, -1
	*h = (*h)[:last]
	return t
}
