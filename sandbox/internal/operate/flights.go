package operate

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/reshard"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

// flight is an atomic migration that a reshard has started.
type flight struct {
	dialect        reshard.Dialect
	source, target int
	slots          []slot.Range
	// holds are the nodes that must hold it back.
	holds []int
	// ends are those of the two that may still have it.
	ends []int
	// since is the last event before it.
	since uint64
	// calledOff says that it is only to be cleared away.
	calledOff bool
}

// flights is what atomic reshards have set going on the nodes. None of that
// outlasts a node's process, so none of it is written down.
type flights struct {
	// pending is set while anything may be left to clear away.
	pending atomic.Bool

	// mu is held while commands are sent, so that no clearing up undoes a start.
	mu  sync.Mutex
	all []*flight
	// holding are the nodes that may be holding migrations back.
	holding map[int]bool
	// parked says that the reshard is held, so that only the sweep watches over it.
	parked bool
}

func (f *flight) String() string {
	return fmt.Sprintf("the atomic migration of %s from %d to %d", words.Slots(f.slots), f.source, f.target)
}

// runner returns the end that starts it and cancels it.
func (f *flight) runner() int {
	if f.dialect == reshard.Pulled {
		return f.target
	}
	return f.source
}

// at returns what one of its ends says of it.
func (f *flight) at(n *survey.Node) (end node.Migration, found bool) {
	i := slices.IndexFunc(n.Migrations, func(m node.Migration) bool {
		return m.Outgoing == (n.Port == f.source) && slices.Equal(m.Slots, f.slots)
	})
	if i < 0 || n.State == status.Down {
		return end, false
	}
	return n.Migrations[i], true
}

// ready reports whether only the hold keeps it from its handover.
func (f *flight) ready(sv *survey.Survey) bool {
	out, _ := f.at(sv.At(f.source))
	_, importing := f.at(sv.At(f.target))
	return out.Held && importing
}

// failure returns why a flight has ended or started afresh, or nil if it goes on. One that has arrived has ended too.
func (o *Operator) failure(sv *survey.Survey, f *flight) error {
	for _, port := range []int{f.source, f.target} {
		if sv.At(port).State == status.Down {
			return fmt.Errorf("%v has failed, as %d is down", f, port)
		}
	}
	for _, e := range o.History.Journal.After(f.since) {
		between := e.Node == f.source && e.Peer == f.target || e.Node == f.target && e.Peer == f.source
		// Just after a start the nodes may not agree on their secret yet, and the target's next attempt gets in.
		early := f.dialect == reshard.Pulled && strings.HasPrefix(e.Grounds.Error, "WRONGPASS")
		if e.Kind == event.MigrationFailed && between && !early && slices.Equal(e.Slots, f.slots) {
			return fmt.Errorf("%v has failed on %d: %s", f, e.Node, e.Reason())
		}
	}
	if _, running := f.at(sv.At(f.runner())); !running {
		return fmt.Errorf("%v has ended on %d", f, f.runner())
	}
	return nil
}

// takeOff starts a flight that stops short of its handover, unless it is under way already.
func (t task) takeOff(ctx context.Context, f *flight, targetID string) (*flight, error) {
	fs := &t.flights
	fs.mu.Lock()
	defer fs.mu.Unlock()
	for _, other := range fs.all {
		if !other.calledOff && other.source == f.source && other.target == f.target && slices.Equal(other.slots, f.slots) {
			return other, nil
		}
	}
	if fs.holding == nil {
		fs.holding = map[int]bool{}
	}
	fs.all, f.ends, f.since = append(fs.all, f), []int{f.source, f.target}, t.History.Journal.Last()
	fs.pending.Store(true)
	t.pending.changed.Fire()
	for _, port := range f.holds {
		fs.holding[port] = true
		if _, err := t.do(ctx, port, reshard.HoldBack(true)...); err != nil {
			return nil, err
		}
	}
	_, err := t.do(ctx, f.runner(), f.dialect.Start(f.slots, targetID)...)
	return f, err
}

// park leaves the flights to the sweep.
func (fs *flights) park() {
	fs.mu.Lock()
	defer fs.mu.Unlock()
	fs.parked = true
}

// unpark takes those of the flights that are still sound back from the sweep.
func (t task) unpark() {
	t.sweepFlights()
	t.flights.mu.Lock()
	defer t.flights.mu.Unlock()
	t.flights.parked = false
}

// forget is for when every node's process has ended.
func (fs *flights) forget() {
	fs.mu.Lock()
	defer fs.mu.Unlock()
	fs.all, fs.holding, fs.parked = nil, nil, false
}

// callOff ends some flights, or else all. The sweep sees to what cannot be done at once.
func (t task) callOff(some ...*flight) {
	fs := &t.flights
	fs.mu.Lock()
	defer fs.mu.Unlock()
	for _, f := range fs.all {
		f.calledOff = f.calledOff || len(some) == 0 || slices.Contains(some, f)
	}
	t.clearAway()
}

// awaitClear waits until no running node has a flight that has been called off.
func (t task) awaitClear(ctx context.Context) error {
	return t.wait.Until(ctx, t.to, func() error {
		t.flights.mu.Lock()
		defer t.flights.mu.Unlock()
		t.clearAway()
		sv := t.Fleet.Survey()
		for _, f := range t.flights.all {
			for _, port := range f.ends {
				if f.calledOff && sv.At(port).Running() {
					return fmt.Errorf("%v has yet to end on %d", f, port)
				}
			}
		}
		return nil
	})
}

// sweepFlights calls a held reshard off once any part of it has broken, and clears away what it can.
func (t task) sweepFlights() {
	fs := &t.flights
	fs.mu.Lock()
	defer fs.mu.Unlock()
	if sv := t.Fleet.Survey(); fs.parked && slices.ContainsFunc(fs.all, func(f *flight) bool { return !f.calledOff && !f.ready(sv) }) {
		for _, f := range fs.all {
			f.calledOff = true
		}
	}
	t.clearAway()
}

// clearAway makes one try at cancelling what has been called off, and at lifting the
// holds that nothing needs. It goes on when the verb has been interrupted. mu must be held.
func (t task) clearAway() {
	ctx, cancel := context.WithTimeout(context.Background(), chorePatience)
	defer cancel()
	fs := &t.flights
	for _, f := range fs.all {
		if f.calledOff {
			t.cancelFlight(ctx, f)
		}
	}
	fs.all = slices.DeleteFunc(fs.all, func(f *flight) bool { return len(f.ends) == 0 })
	maps.DeleteFunc(fs.holding, func(port int, _ bool) bool {
		if slices.ContainsFunc(fs.all, func(f *flight) bool { return slices.Contains(f.holds, port) && slices.Contains(f.ends, f.runner()) }) {
			return false
		}
		return t.Fleet.Look(port).State == status.Down || t.chore(ctx, port, reshard.HoldBack(false))
	})
	fs.pending.Store(len(fs.all)+len(fs.holding) > 0)
}

// cancelFlight cancels a flight if it can, and strikes off the ends that have done with it.
func (t task) cancelFlight(ctx context.Context, f *flight) {
	has := func(port int) bool { _, has := f.at(t.Fleet.Look(port)); return has }
	cancelled := true
	switch {
	case !slices.Contains(f.ends, f.runner()) || t.Fleet.Look(f.runner()).State == status.Down:
	case f.dialect == reshard.Pulled: // Between two attempts it may not show.
		cancelled = t.chore(ctx, f.target, f.dialect.Cancel())
	case has(f.source) && t.safeToCancel(ctx, f):
		t.chore(ctx, f.source, f.dialect.Cancel())
	}
	f.ends = slices.DeleteFunc(f.ends, func(port int) bool { return (cancelled || port != f.runner()) && !has(port) })
}

// safeToCancel holds a source back from a handover, unless that has begun. If it
// were cancelled then, it would take writes for slots that the target may have claimed.
func (t task) safeToCancel(ctx context.Context, f *flight) bool {
	held := t.chore(ctx, f.source, reshard.HoldBack(true))
	out, _ := f.at(t.Fleet.Look(f.source))
	return held && out.Stage != node.MigrationHandingOver
}

// chore sends a command to a node that can answer now, and reports whether it has.
func (t task) chore(ctx context.Context, port int, command []string) bool {
	if n := t.Fleet.Look(port); !n.Running() || n.Busy {
		return false
	}
	_, err := t.do(ctx, port, command...)
	return err == nil
}
