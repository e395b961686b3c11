package monkeytest

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
)

// call is one run of a verb.
type call struct {
	choice
	verb   verb
	line   []string
	noWait bool
	daemon *daemon
	// began is from before the status in choice was taken.
	began time.Time
	// bystander is a client of the node that disconnect is about.
	bystander *node.Client

	// The journal's lock guards these until ended is set.
	ended    time.Time
	output   []string
	progress string
	err      error
	verdict  string
}

// activeSince reports whether the call may have had an effect after a moment.
// One that was left running, or whose failover may yet succeed, lasts as long as its process.
func (c *call) activeSince(t time.Time) bool {
	if c.noWait && c.err == nil || c.verb.touches == roles && c.err != nil {
		return c.daemon.aliveSince(t)
	}
	return c.ended.IsZero() || c.ended.After(t)
}

// sighting is an event, and when it reached the test.
type sighting struct {
	event.Event
	daemon *daemon
	at     time.Time
}

// journal is all that has happened in a run, through every restart.
type journal struct {
	mu     sync.Mutex
	calls  []*call
	events []sighting
}

func (j *journal) change(f func()) {
	j.mu.Lock()
	defer j.mu.Unlock()
	f()
}

func (j *journal) allCalls() []*call {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.calls
}

func (j *journal) allEvents() []sighting {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.events
}

// eventsSince returns the events that followed the beginning of a call.
func (j *journal) eventsSince(c *call) (events []event.Event) {
	for _, e := range j.allEvents() {
		if e.daemon == c.daemon && e.Seq > c.status.LastEvent || e.daemon != c.daemon && e.at.After(c.began) {
			events = append(events, e.Event)
		}
	}
	return events
}

// disturbed returns what all but some calls may have changed since a moment.
func (j *journal) disturbed(since time.Time, but ...*call) (a aspect) {
	j.mu.Lock()
	defer j.mu.Unlock()
	for _, c := range j.calls {
		if !slices.Contains(but, c) && c.activeSince(since) {
			a |= c.verb.touches
		}
	}
	return a
}

// lastBefore returns the last call before c that touches an aspect, if it had returned by then.
func (j *journal) lastBefore(c *call, a aspect) *call {
	j.mu.Lock()
	defer j.mu.Unlock()
	for _, earlier := range slices.Backward(j.calls[:slices.Index(j.calls, c)]) {
		if earlier.verb.touches&a == 0 {
			continue
		}
		if earlier.ended.IsZero() || earlier.ended.After(c.began) {
			break
		}
		return earlier
	}
	return nil
}

// unreturned returns the calls that are still running.
func (j *journal) unreturned() []*call {
	j.mu.Lock()
	defer j.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(j.calls), func(c *call) bool { return c.verdict != "" })
}

// complaints returns what verbs have said on failing, to their callers or in events.
func (j *journal) complaints() (texts []string) {
	j.mu.Lock()
	defer j.mu.Unlock()
	for _, c := range j.calls {
		if c.err != nil {
			texts = append(texts, c.err.Error())
		}
	}
	for _, e := range j.events {
		if e.Rule == event.Failed {
			texts = append(texts, e.Text)
		}
	}
	return texts
}

// story tells the calls, and the last of the events.
func (j *journal) story(start time.Time, events int) string {
	j.mu.Lock()
	defer j.mu.Unlock()
	var b strings.Builder
	for _, c := range j.calls {
		fmt.Fprintf(&b, "%7.3f %s", c.began.Sub(start).Seconds(), strings.Join(c.line, " "))
		switch took := c.ended.Sub(c.began).Round(time.Millisecond); {
		case c.ended.IsZero():
			fmt.Fprintf(&b, "  => STILL RUNNING: %s\n", c.progress)
		case c.err != nil:
			fmt.Fprintf(&b, "  => failed in %v: %v\n", took, c.err)
		default:
			fmt.Fprintf(&b, "  => %s in %v: %s\n", c.verdict, took, strings.Join(c.output, "; "))
		}
	}
	b.WriteString("events:\n")
	for i, e := range j.events {
		if i >= len(j.events)-events || e.Kind == event.WritesLost {
			fmt.Fprintf(&b, "%7.3f %s: %s\n", e.at.Sub(start).Seconds(), e.Kind, e.Text)
		}
	}
	return b.String()
}
