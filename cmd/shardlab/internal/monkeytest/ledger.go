package monkeytest

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox"
)

// write is one that a node has acknowledged.
type write struct {
	key, value         string
	port               int
	sent, acknowledged time.Time
	// confirmed says that WAIT saw a replica take it.
	confirmed bool
}

// ledger is what the writer shares with the rest of a run.
type ledger struct {
	mu     sync.Mutex
	writes []write
	ports  []int
}

func (l *ledger) add(w write) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.writes = append(l.writes, w)
}

func (l *ledger) all() []write {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.writes
}

func (l *ledger) knowNodes(status sandbox.Status) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.ports = nil
	for _, n := range status.Nodes {
		l.ports = append(l.ports, n.Port)
	}
}

func (l *ledger) nodes() []int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.ports
}

// missing returns the writes that are not among the members that were found.
func (l *ledger) missing(found map[string][]string) []write {
	return slices.DeleteFunc(slices.Clone(l.all()), func(w write) bool { return slices.Contains(found[w.key], w.value) })
}

func (t temper) forbidsLosing(w write) bool { return t == planned || w.confirmed }

// accountFor returns an error unless events cover the missing writes. Each
// damaged key uses up one of the writes that an event counts: it may have
// travelled as one RESTORE, however many writes made it.
func (r *run) accountFor(missing []write) error {
	var damaged []write
	for _, w := range slices.Backward(missing) {
		if r.plan.temper.forbidsLosing(w) {
			return fmt.Errorf("nothing excuses a loss in this run, but %s", list(missing))
		}
		if !slices.ContainsFunc(damaged, func(later write) bool { return later.key == w.key }) {
			damaged = append(damaged, w)
		}
	}
	var excuses []sighting
	for _, e := range r.journal.allEvents() {
		if e.Kind == event.WritesLost {
			excuses = append(excuses, slices.Repeat([]sighting{e}, min(e.Count, len(damaged)))...)
		}
	}
	if left := unmatched(damaged, excuses, r.covers); len(left) > 0 {
		return fmt.Errorf("no writes-lost event covers it, but %s", list(left))
	}
	return nil
}

// covers reports whether an event can be about a write: it came later, and it
// names the write's slot, or else the node that took it. Any node may have lost
// a write whose slot has been moved.
func (r *run) covers(e sighting, w write) bool {
	namesSlot := func(e sighting) bool {
		n := slot.Of(w.key)
		return slices.ContainsFunc(e.Slots, func(r slot.Range) bool { return r[0] <= n && n <= r[1] })
	}
	switch {
	case e.at.Before(w.sent):
		return false
	case len(e.Slots) > 0:
		return namesSlot(e)
	case e.Node == w.port, e.Peer == w.port && e.Rule == event.PrimaryForgot:
		return true
	}
	return slices.ContainsFunc(r.journal.allEvents(), func(e sighting) bool { return e.Kind == event.Action && namesSlot(e) })
}

// unmatched gives as many needs as it can a supply of their own, and returns the rest.
func unmatched[N, S any](needs []N, supplies []S, fits func(S, N) bool) (left []N) {
	takenBy := make([]*N, len(supplies))
	var place func(need *N, tried []bool) bool
	place = func(need *N, tried []bool) bool {
		for i, supply := range supplies {
			if tried[i] || !fits(supply, *need) {
				continue
			}
			if tried[i] = true; takenBy[i] == nil || place(takenBy[i], tried) {
				takenBy[i] = need
				return true
			}
		}
		return false
	}
	for i := range needs {
		if !place(&needs[i], make([]bool, len(supplies))) {
			left = append(left, needs[i])
		}
	}
	return left
}

func list(missing []write) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%d acknowledged writes are missing, such as:", len(missing))
	for _, w := range missing[:min(len(missing), 6)] {
		fmt.Fprintf(&b, "\n  write %s, to %s in slot %d, which %d took", w.value, w.key, slot.Of(w.key), w.port)
	}
	return b.String()
}
