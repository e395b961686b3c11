package process_test

import (
	"context"
	"net"
	"testing"
	"testing/synctest"
	"time"

	"github.com/shardlab/shardlab/node/internal/system/process"
)

type (
	lender = interface{ Relieve() }
	reader = interface {
		Resume()
		Borrow() func(lender)
	}
)

// polledSocket has a byte for every read, and is its own poller.
type polledSocket struct {
	net.Conn
	parked   reader
	relieved int
}

func (*polledSocket) Parks() bool                 { return true }
func (s *polledSocket) Park(r reader) bool        { s.parked = r; return true }
func (*polledSocket) TryRead([]byte) (int, error) { return 1, nil }
func (*polledSocket) Close() error                { return nil }
func (s *polledSocket) Relieve()                  { s.relieved++ }

func receiveOn(p *process.Process, deliver func()) *polledSocket {
	s := &polledSocket{}
	p.Adopt(s).Receive(func([]byte) { deliver() }, func() {})
	return s
}

func TestOnlyAQuickNodeBorrowsThePoller(t *testing.T) {
	inBubble(t, func(t *testing.T, p *process.Process) {
		var work time.Duration
		reads := 0
		s := receiveOn(p, func() { time.Sleep(work); reads++ })
		for i, step := range []struct {
			work    time.Duration
			borrows bool
		}{{0, true}, {time.Second, true}, {time.Second, false}, {0, false}, {0, true}} {
			p.Do(func() { work = step.work })
			turn := s.parked.Borrow()
			if turn != nil {
				turn(s)
			}
			time.Sleep(time.Minute)
			p.Do(func() {
				if turn != nil != step.borrows || reads != i+1 {
					t.Errorf("step %d: borrowed is %t, after %d reads", i, turn != nil, reads)
				}
			})
		}
	})
}

func TestAPausedNodeGivesThePollerBackAndReadsLater(t *testing.T) {
	inBubble(t, func(t *testing.T, p *process.Process) {
		reads := make(chan struct{}, 2)
		s := receiveOn(p, func() { reads <- struct{}{} })
		p.SetPaused(true)
		s.parked.Borrow()(s)
		if synctest.Wait(); len(reads) != 0 {
			t.Error("it read while it was paused")
		}
		p.SetPaused(false)
		if synctest.Wait(); len(reads) != 1 {
			t.Errorf("%d reads", len(reads))
		}
	})
}

func TestABorrowedTurnRelievesThePollerBeforeItWaits(t *testing.T) {
	inBubble(t, func(t *testing.T, p *process.Process) {
		var s *polledSocket
		seen := 0
		s = receiveOn(p, func() {
			p.Stall(func(context.Context) { seen = s.relieved })
			p.Aside(func() {})
		})
		if s.parked.Borrow()(s); seen != 1 || s.relieved != 1 {
			t.Errorf("it was relieved %d times by the stall, and %d in all", seen, s.relieved)
		}
	})
}
