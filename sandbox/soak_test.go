package sandbox_test

import (
	"flag"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

var soakLength = flag.Duration("soak", 0, "run TestSoak for this long, such as 30m; add -timeout 0")

// gauge is something that must not grow for as long as a sandbox runs.
type gauge struct {
	name string
	read func() int
	// tolerance is the share by which it may differ from one reading to another.
	tolerance float64
	readings  []int
}

// TestSoak is not parallel, so the process's memory, goroutines and descriptors are its own.
func TestSoak(t *testing.T) {
	if *soakLength == 0 {
		t.Skip("takes -soak 30m")
	}
	const rounds = 30
	// What is bounded has to be full before it can be seen to be level.
	s := sandboxtest.Start(t, sandbox.WithDir(newDir(t)), sandbox.WithDirective("repl-backlog-size", "64kb"))
	l := &lab{T: t, s: s}
	l.allow(2 * *soakLength)
	l.fillJournal()
	l.run("clock speed 3")

	gauges := []*gauge{
		{name: "heap kB", read: liveHeap, tolerance: 0.15},
		{name: "goroutines", read: runtime.NumGoroutine, tolerance: 0.05},
		{name: "descriptors", read: testkit.OpenDescriptors, tolerance: 0.05},
		{name: "events", read: l.journalLength},
	}
	stats := l.underLoad(func() {
		for round, start := 1, time.Now(); round <= rounds; round++ {
			_, err := s.Chaos(l.ctx, sandbox.Chaos{For: max(*soakLength*time.Duration(round)/rounds-time.Since(start), 1), Seed: uint64(round)})
			l.must(err)
			for _, g := range gauges {
				g.readings = append(g.readings, g.read())
			}
		}
	})
	t.Logf("the load saw %+v, and the journal took %d events", stats, l.status().LastEvent)
	for _, g := range gauges {
		t.Logf("%s: %v", g.name, g.readings)
		// The first third is for warming up. A median passes over links that are still closing.
		if middle, last := median(g.readings[rounds/3:2*rounds/3]), median(g.readings[2*rounds/3:]); float64(last) > float64(middle)*(1+g.tolerance) {
			t.Errorf("%s grew from %d to %d", g.name, middle, last)
		}
	}
}

func (l *lab) journalLength() int {
	events, err := l.s.Events(l.ctx, 0)
	l.must(err)
	return len(events)
}

// fillJournal acts until the journal has had to drop an event.
func (l *lab) fillJournal() {
	for l.status().LastEvent == uint64(l.journalLength()) {
		for range 1000 {
			l.must(l.s.ResumeClock(l.ctx))
		}
		l.must(l.ctx.Err())
	}
}

func liveHeap() int {
	runtime.GC()
	runtime.GC() // The second empties the pools.
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc >> 10)
}

func median(values []int) int { return slices.Sorted(slices.Values(values))[len(values)/2] }
