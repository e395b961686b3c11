package model

import (
	"time"

	"github.com/shardlab/shardlab/sandbox"
)

const (
	// sampleEvery is a little under the idle pace of polls, so that each of those is a sample.
	sampleEvery = 900 * time.Millisecond
	maxSamples  = 240
)

// Traffic turns the nodes' counts of commands into rates.
type Traffic struct {
	// Rates are commands a second, by port.
	Rates map[int]float64
	// Samples are about a second apart, the newest last.
	Samples []Sample

	sampled time.Time
	counts  map[int]uint64
	errors  int64
}

// Sample is the whole cluster's traffic for a moment.
type Sample struct {
	Rate float64
	// Failing reports whether the built-in traffic met errors.
	Failing bool
}

// Total returns the commands a second over all nodes.
func (t *Traffic) Total() float64 {
	if len(t.Samples) == 0 {
		return 0
	}
	return t.Samples[len(t.Samples)-1].Rate
}

func (t *Traffic) observe(status sandbox.Status, now time.Time) {
	elapsed := now.Sub(t.sampled)
	if t.counts != nil && elapsed < sampleEvery {
		return
	}
	var sample Sample
	counts, rates := map[int]uint64{}, map[int]float64{}
	for _, n := range status.Nodes {
		counts[n.Port] = n.Commands
		// A count that has gone down is that of a new process.
		if before, known := t.counts[n.Port]; known && n.Commands >= before {
			rates[n.Port] = float64(n.Commands-before) / elapsed.Seconds()
			sample.Rate += rates[n.Port]
		}
	}
	var errors int64
	if status.Load != nil {
		errors = status.Load.ReadErrors + status.Load.WriteErrors
	}
	if t.counts != nil {
		sample.Failing = errors > t.errors
		t.Samples = keepLast(t.Samples, sample, maxSamples)
	}
	t.sampled, t.counts, t.errors, t.Rates = now, counts, errors, rates
}
