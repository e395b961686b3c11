package record

import (
	"context"
	"maps"
	"sync"
	"sync/atomic"

	"github.com/shardlab/shardlab/node/event"
)

// Journal numbers events and keeps the newest. It is safe for concurrent use.
type Journal struct {
	capacity uint64

	mu sync.Mutex
	// ring holds event n at index (n-1) % capacity.
	ring []event.Event
	last uint64
	// sinceAction has the first event of each kind since the last action, so
	// that a burst cannot push out the one that somebody is about to wait for.
	sinceAction map[event.Kind]event.Event
	// grown is closed by the next append. It is nil while nobody waits.
	grown  chan struct{}
	closed bool
	// secrets are the runs of events that only WithSecrets returns.
	secrets    []run
	concealing atomic.Bool
}

// NewJournal returns a journal that keeps up to capacity events.
func NewJournal(capacity int) *Journal {
	return &Journal{capacity: uint64(capacity), sinceAction: map[event.Kind]event.Event{}}
}

// Append gives an event the next Seq and keeps it.
func (j *Journal) Append(e event.Event) (seq uint64) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.last++
	e.Seq = j.last
	if j.last <= j.capacity {
		j.ring = append(j.ring, e)
	} else {
		j.ring[(e.Seq-1)%j.capacity] = e
	}
	if e.Kind == event.Action {
		// An injection's effect may be an action, which must not hide the hit from a wait.
		rearmed := e.Verb == "inject" && e.Rule != event.Failed
		maps.DeleteFunc(j.sinceAction, func(kind event.Kind, _ event.Event) bool { return kind != event.Injected || rearmed })
	}
	if _, seen := j.sinceAction[e.Kind]; !seen {
		j.sinceAction[e.Kind] = e
	}
	j.wake()
	return e.Seq
}

// Close ends every Follow, once it has delivered what is there.
func (j *Journal) Close() {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.closed = true
	j.wake()
}

func (j *Journal) wake() {
	if j.grown != nil {
		close(j.grown)
		j.grown = nil
	}
}

// Last returns the Seq of the newest event.
func (j *Journal) Last() uint64 {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.last
}

// SinceAction returns the first event of a kind since the last action, or for Injected since the last inject.
func (j *Journal) SinceAction(kind event.Kind) (event.Event, bool) {
	j.mu.Lock()
	defer j.mu.Unlock()
	e, ok := j.sinceAction[kind]
	return e, ok
}

// After returns the events it still has whose Seq is greater than seq.
func (j *Journal) After(seq uint64) []event.Event {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.withoutSecrets(j.after(seq))
}

func (j *Journal) after(seq uint64) []event.Event {
	seq = min(max(seq, j.last-uint64(len(j.ring))), j.last)
	events := make([]event.Event, 0, j.last-seq)
	for ; seq < j.last; seq++ {
		events = append(events, j.ring[seq%j.capacity])
	}
	return events
}

// Follow delivers the events after seq and then each new one, until the
// context ends or the journal is closed. A slow reader holds nobody up.
func (j *Journal) Follow(ctx context.Context, seq uint64) <-chan event.Event {
	out := make(chan event.Event, 256)
	go func() {
		defer close(out)
		for {
			events, grown := j.next(seq)
			for _, e := range events {
				select {
				case out <- e:
					seq = e.Seq
				case <-ctx.Done():
					return
				}
			}
			if grown == nil {
				return
			}
			select {
			case <-grown:
			case <-ctx.Done():
				return
			}
		}
	}()
	return out
}

// next returns the events after seq, and a channel that is closed when there
// are more. The channel is nil if there never will be.
func (j *Journal) next(seq uint64) ([]event.Event, <-chan struct{}) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.grown == nil && !j.closed {
		j.grown = make(chan struct{})
	}
	return j.withoutSecrets(j.after(seq)), j.grown
}
