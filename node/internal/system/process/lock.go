package process

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// A turn counts as stuck once it has lasted through this many alarms, this far
// apart. Counting alarms and not wall time stretches the wait when the whole
// program is starved or asleep, which is no fault of the node.
const (
	patience      = 50
	alarmInterval = 10 * time.Millisecond
	// The indivisible end of a turn waits for the disk, so it is given longer.
	diskPatience = 5 * patience
)

// turnLock is held through a turn. It numbers its holders, so that one long
// turn can be told from many short ones.
type turnLock struct {
	sync.Mutex
	released atomic.Uint64
	// stuck is the holder that was given up on, or 0.
	stuck atomic.Uint64
}

func (l *turnLock) Unlock() {
	l.released.Add(1)
	l.Mutex.Unlock()
}

func (l *turnLock) holder() uint64 { return l.released.Load() + 1 }

func (l *turnLock) knownStuck() bool { return l.stuck.Load() == l.holder() }

type tryLocker interface {
	sync.Locker
	TryLock() bool
}

// acquire takes a lock that a turn may hold, unless the turn is stuck.
func (p *Process) acquire(lock tryLocker) bool {
	if lock.TryLock() {
		return true
	}
	if p.turn.knownStuck() {
		return false
	}
	taken, unwanted := make(chan struct{}), make(chan struct{})
	go func() {
		lock.Lock()
		select {
		case taken <- struct{}{}:
		case <-unwanted:
			lock.Unlock()
			p.Do(p.OnChange) // whoever was told that it is stuck should look again
		}
	}()
	if p.outwait(taken) {
		return true
	}
	close(unwanted)
	return false
}

// outwait waits for a signal, and returns false if a turn is stuck first.
func (p *Process) outwait(signal <-chan struct{}) bool {
	alarm := time.NewTimer(alarmInterval)
	defer alarm.Stop()
	for holder, alarms := p.turn.holder(), 0; ; alarm.Reset(alarmInterval) {
		select {
		case <-signal:
			return true
		case <-alarm.C:
		}
		runtime.Gosched() // an alarm jumps the queue, in which the turn may be waiting for a processor
		if alarms++; !held(&p.turn) || p.turn.holder() != holder {
			holder, alarms = p.turn.holder(), 0
		} else if alarms >= diskPatience || alarms >= patience && !held(&p.killing) {
			p.turn.stuck.Store(holder)
			return false
		}
	}
}

func held(lock tryLocker) bool {
	if !lock.TryLock() {
		return true
	}
	lock.Unlock()
	return false
}
