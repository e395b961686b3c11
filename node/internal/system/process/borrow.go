package process

import (
	"runtime"
	"time"
)

// slowTurn is how long reading may take and still be done next time by whoever
// polls for all nodes. Of two processors the clients take one, so little is won by
// handing work on. With more, nodes that are busy should run side by side.
var slowTurn = func() time.Duration {
	if runtime.GOMAXPROCS(0) > 2 {
		return 100 * time.Microsecond
	}
	return 500 * time.Microsecond
}()

// Borrow is Resume that may return the turn, for the caller to run.
func (r *receiver) Borrow() func(lender) {
	p := r.conn.process
	if p.ready.slow.Load() {
		r.Resume()
	} else if p.enqueue(r) {
		return p.ready.borrowed
	}
	return nil
}

func (l *readyList) took(began time.Time) { l.slow.Store(time.Since(began) > slowTurn) }

// borrowedTurn reads in the goroutine that found something to read, unless that would have to wait.
func (p *Process) borrowedTurn(from lender) {
	if !p.turn.TryLock() {
		p.ready.rouse()
		return
	}
	defer p.turn.Unlock()
	if p.paused.Load() || p.stalled || !p.enlist() {
		p.ready.rouse()
		return
	}
	defer p.running.Done()
	defer p.ready.took(time.Now())
	p.lender = from
	p.run(p.readReady)
	p.lender = nil
}

// stepOut lets go of the turn's lock in the middle of a turn, which may then take long.
func (p *Process) stepOut() {
	if p.lender != nil {
		p.lender.Relieve()
		p.lender = nil
	}
	p.turn.Unlock()
}
