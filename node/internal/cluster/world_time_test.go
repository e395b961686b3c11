package cluster

import (
	"container/heap"
	"time"
)

// happening is a member's input that is yet to come, or an act of the world.
type happening struct {
	at    instant
	order uint64
	// to is nil for an act of the world. An input is lost unless its member
	// still has the state that it had then, which is life.
	to   *member
	life *State
	// input is nil if what comes is a frame on a link.
	input func()
	link  LinkID
	frame []byte
}

// agenda is a heap of happenings. Those of one instant keep their order.
type agenda struct {
	queue     []*happening
	scheduled uint64
	// spare are past happenings, kept for the memory of their frames.
	spare []*happening
}

func (a *agenda) Len() int      { return len(a.queue) }
func (a *agenda) Swap(i, j int) { a.queue[i], a.queue[j] = a.queue[j], a.queue[i] }
func (a *agenda) Push(h any)    { a.queue = append(a.queue, h.(*happening)) }

func (a *agenda) Less(i, j int) bool {
	x, y := a.queue[i], a.queue[j]
	return x.at < y.at || x.at == y.at && x.order < y.order
}

func (a *agenda) Pop() any {
	last := a.queue[len(a.queue)-1]
	a.queue = a.queue[:len(a.queue)-1]
	return last
}

func (a *agenda) next() instant {
	if len(a.queue) == 0 {
		return never
	}
	return a.queue[0].at
}

// schedule returns a happening for the caller to complete.
func (w *world) schedule(at instant, to *member) (h *happening) {
	a := &w.agenda
	if last := len(a.spare) - 1; last >= 0 {
		h, a.spare = a.spare[last], a.spare[:last]
	} else {
		h = new(happening)
	}
	a.scheduled++
	*h = happening{at: at, order: a.scheduled, to: to, frame: h.frame[:0]}
	if to != nil {
		h.life = to.State
	}
	heap.Push(a, h)
	return h
}

// after has the world do something in a while.
func (w *world) after(d time.Duration, act func()) {
	w.schedule(instantOf(w.now).add(d), nil).input = act
}

// settle lets all happen that takes no more time.
func (w *world) settle() {
	for a, now := &w.agenda, instantOf(w.now); a.next() <= now; {
		h := heap.Pop(a).(*happening)
		switch m := h.to; {
		case m == nil:
			h.input()
		case m.State == nil || m.State != h.life:
		case m.pausedUntil > now:
			h.at = m.pausedUntil
			heap.Push(a, h)
			continue
		case h.input != nil:
			m.step(h.input)
		default:
			m.step(func() { m.receive(h.link, h.frame) })
		}
		a.spare = append(a.spare, h)
	}
}

// run lets time pass. A member gets a step only when it has asked for one, so a
// rule that forgets its deadline never fires.
func (w *world) run(d time.Duration) { w.runUntil(d, func() bool { return false }) }

func (w *world) runUntil(limit time.Duration, done func() bool) bool {
	end := instantOf(w.now).add(limit)
	for w.settle(); !done(); w.settle() {
		var sleeper *member
		next := w.agenda.next()
		for _, m := range w.members {
			if at := max(m.wakeAt, m.pausedUntil); at < next {
				sleeper, next = m, at
			}
		}
		w.now = w.now.Add(time.Duration(max(min(next, end)-instantOf(w.now), 0)))
		if next > end {
			return false
		}
		if sleeper != nil {
			sleeper.step(func() {})
		}
	}
	return true
}
