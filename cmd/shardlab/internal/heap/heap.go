// Package heap gives memory back to the system when a burst of work is over.
// Left alone, Go keeps twice what is in use, and returns the rest over minutes.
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
	calmShare, slackShare = 16, 4
	// leastSlack is not worth a collection.
	leastSlack = 2 << 20
)

// TrimWhenCalm watches the heap until ctx ends. It sleeps while nothing is collected.
func TrimWhenCalm(ctx context.Context) {
	for {
		awaitCalmAndTrim(ctx)
		select {
		case <-ctx.Done():
			return
		case <-nextCollection():
		}
	}
}

func awaitCalmAndTrim(ctx context.Context) {
	for before := (state{}); ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(interval):
		}
		now := read()
		if !now.calmSince(before) {
			before = now
			continue
		}
		if now.worthTrimming() {
			runtime.GC() // It takes two collections to empty a sync.Pool.
			debug.FreeOSMemory()
		}
		return
	}
}

// state is the heap at one moment, in bytes.
type state struct{ allocated, live, held uint64 }

func read() state {
	samples := []metrics.Sample{
		{Name: "/gc/heap/allocs:bytes"}, {Name: "/gc/heap/live:bytes"},
		{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/memory/classes/heap/free:bytes"}, {Name: "/memory/classes/heap/unused:bytes"},
	}
	metrics.Read(samples)
	s := state{allocated: samples[0].Value.Uint64(), live: samples[1].Value.Uint64()}
	for _, sample := range samples[2:] {
		s.held += sample.Value.Uint64()
	}
	return s
}

func (s state) calmSince(before state) bool {
	return s.allocated-before.allocated < max(s.live/calmShare, leastSlack/2)
}

func (s state) worthTrimming() bool { return s.held > s.live+max(s.live/slackShare, leastSlack) }

func nextCollection() <-chan struct{} {
	collected := make(chan struct{})
	runtime.AddCleanup(new(*byte), func(c chan struct{}) { close(c) }, collected)
	return collected
}
