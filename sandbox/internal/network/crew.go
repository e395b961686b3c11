package network

import (
	"sync"
	"time"
)

// lender is a goroutine that is lent to a node for one turn. Relieve puts another
// to its work, and is for a turn that is about to wait.
type lender = interface{ Relieve() }

// turn is a node's work on what has arrived.
type turn = func(lender)

// longestLoan is how long one turn may keep the other nodes waiting before it is seen to last.
const longestLoan = 2 * time.Millisecond

// crew keeps one goroutine at the work of finding turns and running them. Handing
// each to its node's goroutine would wake a thread, which costs more than most turns.
// A goroutine that a turn keeps too long is left to it, and replaced.
type crew struct {
	// find waits for turns and appends them. It reports false once there will be no more.
	find  func([]turn) ([]turn, bool)
	ended chan struct{}

	mu     sync.Mutex
	onDuty *hand
	turns  []turn
	next   int // in turns
	// begun counts turns, and seen is what it was when the watch was set.
	begun, seen      uint64
	lent, watchIsSet bool
	watch            *time.Timer
}

// hand is one goroutine of a crew.
type hand struct{ *crew }

func startCrew(find func([]turn) ([]turn, bool)) *crew {
	c := &crew{find: find, ended: make(chan struct{})}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.watch = time.AfterFunc(longestLoan, c.look)
	c.hire()
	return c
}

// wait returns once find has ended. It does not wait for a turn that is stuck.
func (c *crew) wait() {
	<-c.ended
	c.watch.Stop()
}

func (c *crew) hire() {
	c.onDuty, c.lent = &hand{c}, false
	go c.onDuty.work()
}

func (h *hand) work() {
	for more := true; more; h.turns, more = h.find(h.turns) {
		if !h.runTurns() {
			return
		}
	}
	close(h.ended)
}

// runTurns reports whether the goroutine is still on duty.
func (h *hand) runTurns() bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	for h.next < len(h.turns) {
		run := h.turns[h.next]
		h.turns[h.next] = nil
		h.next, h.begun, h.lent = h.next+1, h.begun+1, true
		if !h.watchIsSet {
			h.setWatch()
		}
		h.mu.Unlock()
		run(h)
		h.mu.Lock()
		if h.onDuty != h {
			return false
		}
	}
	h.turns, h.next, h.lent = h.turns[:0], 0, false
	return true
}

func (h *hand) Relieve() {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.onDuty == h {
		h.hire()
	}
}

func (c *crew) setWatch() {
	c.seen, c.watchIsSet = c.begun, true
	c.watch.Reset(longestLoan)
}

func (c *crew) look() {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch c.watchIsSet = false; {
	case c.begun != c.seen:
		c.setWatch()
	case c.lent:
		c.hire()
	}
}
