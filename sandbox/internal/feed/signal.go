package feed

import "sync/atomic"

// Signal wakes whoever waits for a change. Firing costs next to nothing while
// nobody does. The zero value is ready for use.
type Signal struct {
	next atomic.Pointer[chan struct{}]
}

// Next returns a channel that the next Fire closes. To miss no change, call it
// before looking at what may change.
func (s *Signal) Next() <-chan struct{} {
	for {
		if next := s.next.Load(); next != nil {
			return *next
		}
		s.next.CompareAndSwap(nil, new(make(chan struct{})))
	}
}

// Fire wakes the waiters.
func (s *Signal) Fire() {
	if next := s.next.Swap(nil); next != nil {
		close(*next)
	}
}
