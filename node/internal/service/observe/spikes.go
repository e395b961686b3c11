package observe

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// spikes is the latency monitor: what took longer than latency-monitor-threshold, by event.
type spikes map[string]*series

type series struct {
	samples []spike // the worst of each second, oldest first
	worst   int64
}

type spike struct{ at, ms int64 }

func registerSpikes(e *engine.Engine) {
	s := spikes{}
	e.Hooks.AfterCommand.Add(s.record)
	e.Handle(map[string]engine.Handler{
		"latency|latest": s.latest, "latency|history": s.history, "latency|reset": s.reset,
		"latency|graph": s.graph, "latency|doctor": s.doctor,
	})
}

func (s spikes) record(c *engine.Call) {
	const keep = 160
	if threshold := c.Config.LatencyMonitorThreshold; threshold == 0 || c.Duration < threshold {
		return
	}
	event := "command"
	if c.Spec.Flags.Any(command.Fast) {
		event = "fast-command"
	}
	if s[event] == nil {
		s[event] = &series{}
	}
	events, now := s[event], spike{c.Now() / 1000, c.Duration.Milliseconds()}
	events.worst = max(events.worst, now.ms)
	if last := len(events.samples) - 1; last >= 0 && events.samples[last].at == now.at {
		events.samples[last].ms = max(events.samples[last].ms, now.ms)
	} else {
		events.samples = append(events.samples[max(len(events.samples)+1-keep, 0):], now)
	}
}

func (s spikes) names() []string { return slices.Sorted(maps.Keys(s)) }

func (s spikes) latest(c *engine.Call) error {
	c.Reply.Array(len(s))
	for _, event := range s.names() {
		last := s[event].samples[len(s[event].samples)-1]
		c.Reply.Array(4)
		c.Reply.IntField(event, last.at)
		c.Reply.Int64(last.ms)
		c.Reply.Int64(s[event].worst)
	}
	return nil
}

func (s spikes) history(c *engine.Call) error {
	var samples []spike
	if events := s[c.Args[2]]; events != nil {
		samples = events.samples
	}
	c.Reply.Array(len(samples))
	for _, sample := range samples {
		c.Reply.Array(2)
		c.Reply.Int64(sample.at)
		c.Reply.Int64(sample.ms)
	}
	return nil
}

func (s spikes) reset(c *engine.Call) error {
	before := len(s)
	maps.DeleteFunc(s, func(event string, _ *series) bool { return len(c.Args) == 2 || slices.Contains(c.Args[2:], event) })
	c.Reply.Int(before - len(s))
	return nil
}

func (s spikes) graph(c *engine.Call) error {
	const width = 50
	events := s[c.Args[2]]
	if events == nil {
		return resp.Errorf("ERR No samples available for event '%s'", c.Args[2])
	}
	var bars strings.Builder
	low, high := events.worst, int64(0)
	for _, sample := range events.samples {
		low, high = min(low, sample.ms), max(high, sample.ms)
		fmt.Fprintf(&bars, "%6ds ago %s %d ms\n", c.Now()/1000-sample.at, strings.Repeat("#", int(sample.ms*width/max(events.worst, 1))), sample.ms)
	}
	c.Reply.Text(fmt.Sprintf("%s - high %d ms, low %d ms (all time high %d ms)\n%s", c.Args[2], high, low, events.worst, &bars))
	return nil
}

func (s spikes) doctor(c *engine.Call) error {
	var report strings.Builder
	for _, event := range s.names() {
		fmt.Fprintf(&report, "%s: %d spikes, the worst of %d ms. SLOWLOG GET shows the commands.\n", event, len(s[event].samples), s[event].worst)
	}
	switch {
	case len(s) > 0:
		c.Reply.Text(report.String())
	case c.Config.LatencyMonitorThreshold == 0:
		c.Reply.Text("Latency monitoring is off. Set latency-monitor-threshold to turn it on.\n")
	default:
		c.Reply.Text("Nothing has taken longer than latency-monitor-threshold.\n")
	}
	return nil
}
