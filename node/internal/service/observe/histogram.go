package observe

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// histogram counts durations up to a second, in buckets that split each power
// of two of nanoseconds into eight.
type histogram struct {
	buckets [(30 - splitBits + 1) << splitBits]int64
	total   int64
}

const splitBits = 3

func (h *histogram) add(d time.Duration) {
	ns := uint64(min(max(d, 1<<splitBits), time.Second))
	shift := bits.Len64(ns) - splitBits - 1
	h.buckets[shift<<splitBits+int(ns>>shift)]++
	h.total++
}

// ceiling returns the first duration above a bucket.
func ceiling(bucket int) time.Duration {
	shift := max(bucket>>splitBits-1, 0)
	return time.Duration(bucket-shift<<splitBits+1) << shift
}

func (h *histogram) percentile(p float64) time.Duration {
	wanted := max(int64(math.Ceil(p/100*float64(h.total))), 1)
	for bucket, count := range &h.buckets {
		if wanted -= count; wanted <= 0 {
			return ceiling(bucket)
		}
	}
	return time.Second
}

// write gives the running total at each power of two of microseconds where it grows.
func (h *histogram) write(w *resp.Writer) {
	w.Map(2)
	w.IntField("calls", h.total)
	w.Bulk("histogram_usec")
	start, pairs, bucket, seen := w.Len(), 0, 0, int64(0)
	for limit := 1024 * time.Nanosecond; seen < h.total; limit *= 2 {
		before := seen
		for ; bucket < len(h.buckets) && ceiling(bucket) <= limit; bucket++ {
			seen += h.buckets[bucket]
		}
		if seen > before {
			w.Int64(limit.Microseconds())
			w.Int64(seen)
			pairs++
		}
	}
	w.MapAt(start, pairs)
}

// histograms are indexed by Spec.ID, and made on first use.
type histograms []*histogram

func registerHistograms(e *engine.Engine) {
	h := make(histograms, len(e.Table.All()))
	e.Hooks.AfterCommand.Add(h.record)
	e.Hooks.StatsReset.Add(func() { clear(h) })
	e.Handle(map[string]engine.Handler{"latency|histogram": h.report})
	e.AddInfo("latencystats", func(i *engine.Info) {
		for id, durations := range h {
			if durations != nil && e.Config.LatencyTracking {
				i.Text("latency_percentiles_usec_"+e.Table.All()[id].Name, durations.summary(e.Config.LatencyTrackingInfoPercentiles))
			}
		}
	})
}

func (h *histogram) summary(percentiles []float64) string {
	parts := make([]string, len(percentiles))
	for i, p := range percentiles {
		parts[i] = fmt.Sprintf("p%s=%.3f", strconv.FormatFloat(p, 'f', -1, 64), float64(h.percentile(p))/float64(time.Microsecond))
	}
	return strings.Join(parts, ",")
}

func (h histograms) record(c *engine.Call) {
	if !c.Config.LatencyTracking || c.Session.Kind == engine.Loader {
		return
	}
	if h[c.Spec.ID] == nil {
		h[c.Spec.ID] = &histogram{}
	}
	h[c.Spec.ID].add(c.Duration)
}

func (h histograms) report(c *engine.Call) error {
	named := func(spec *command.Spec) bool {
		return spec != nil && slices.ContainsFunc(c.Args[2:], func(name string) bool { return strings.EqualFold(name, spec.Name) })
	}
	start, count := c.Reply.Len(), 0
	for _, spec := range c.Table().All() {
		if h[spec.ID] != nil && (len(c.Args) == 2 || named(spec) || named(spec.Parent)) {
			c.Reply.Bulk(spec.Name)
			h[spec.ID].write(c.Reply)
			count++
		}
	}
	c.Reply.MapAt(start, count)
	return nil
}
