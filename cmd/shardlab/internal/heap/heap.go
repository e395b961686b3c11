// Package heap paces Go's collector, and gives memory back to the system when a burst
// of work is over. Left alone, Go lets the heap grow to twice what is in use, and
// returns the rest over minutes.
//
// That is a choice for a whole process, so the library does not make it.
package heap

import (
	"context"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

const (
	interval = time.Second
	// A heap is calm while it grows by less than this share of itself in an interval,
	// and is trimmed when this share of it could be given back.
	calmShare, slackShare = 16, 16
	// leastSlack is not worth a collection.
	leastSlack = 2 << 20
)

// Tend watches the heap until ctx ends. It sleeps while nothing is collected.
func Tend(ctx context.Context) {
	var p pacer
	for {
		p.trimUntilStill(ctx)
		select {
		case <-ctx.Done():
			return
		case <-nextCollection():
		}
	}
}

// trimUntilStill does not trim under a steady load, whose requests would pay for it.
func (p *pacer) trimUntilStill(ctx context.Context) {
	looks := time.NewTicker(interval)
	defer looks.Stop()
	seen, collected := watch{last: read()}, nextCollection()
	for {
		p.set(read().busyPercent())
		select {
		case <-ctx.Done():
			return
		case <-collected:
			collected = nextCollection()
		case <-looks.C:
			trim, still := seen.next(read())
			if trim {
				awaitLull(ctx)
				p.set(seen.last.calmPercent())
				seen.last.trim()
			}
			if still {
				return
			}
		}
	}
}

// watch follows the heap from one look to the next.
type watch struct {
	last  state
	burst bool
}

// next says to trim when a burst ends, and again once the heap is still: a large one
// can gather much garbage while it is calm, with no collection to tell of that.
func (w *watch) next(now state) (trim, still bool) {
	calm, still := now.calmSince(w.last), now.stillSince(w.last)
	trim = still || calm && w.burst
	w.last, w.burst = now, !calm
	return trim, still
}

// awaitLull waits a while for work that allocates nothing to end, such as a save. A
// collection would take the one processor that it leaves to clients.
func awaitLull(ctx context.Context) {
	const looks, apart = 50, 100 * time.Millisecond
	goroutines := []metrics.Sample{{Name: "/sched/goroutines/running:goroutines"}, {Name: "/sched/goroutines/runnable:goroutines"}}
	for range looks {
		if metrics.Read(goroutines); goroutines[0].Value.Uint64()+goroutines[1].Value.Uint64() <= 1 {
			return
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(apart):
		}
	}
}

// state is the heap at one moment, in bytes. held leaves out the gaps between
// objects, which cannot be given back.
type state struct{ allocated, live, held uint64 }

func read() state {
	samples := []metrics.Sample{
		{Name: "/gc/heap/allocs:bytes"}, {Name: "/gc/heap/live:bytes"},
		{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/memory/classes/heap/free:bytes"},
	}
	metrics.Read(samples)
	s := state{allocated: samples[0].Value.Uint64(), live: samples[1].Value.Uint64()}
	for _, sample := range samples[2:] {
		s.held += sample.Value.Uint64()
	}
	return s
}

func (s state) calmSince(before state) bool {
	return s.allocated-before.allocated < s.live/calmShare || s.stillSince(before)
}

func (s state) stillSince(before state) bool { return s.allocated-before.allocated < leastSlack/2 }

func (s state) trim() {
	if s.worthTrimming() {
		runtime.GC() // It takes two collections to empty a sync.Pool.
		debug.FreeOSMemory()
	}
}

func (s state) worthTrimming() bool { return s.held > s.live+max(s.live/slackShare, leastSlack) }

func nextCollection() <-chan struct{} {
	collected := make(chan struct{})
	runtime.AddCleanup(new(*byte), func(c chan struct{}) { close(c) }, collected)
	return collected
}
