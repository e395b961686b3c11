// Package model arranges what a sandbox reports into what the views show. It
// decides nothing about the cluster, and knows nothing of terminals.
package model

import (
	"slices"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox"
)

// Update is what has been heard from the sandbox since the last one.
type Update struct {
	// At is real time.
	At      time.Time
	Entries []sandbox.Entry
	// Views and Log are nil if they were not fetched. Views are those of a cluster too large for its history to have them.
	Views map[int][]node.Belief
	Log   *LogText
	// WithoutBeliefs saves the work of arranging them, for a world that is not drawn.
	WithoutBeliefs bool
	// Err is why the sandbox did not answer. [sandbox.ErrNotRunning] is final.
	Err error
}

// Focus is what the screen needs beyond the history.
type Focus struct {
	// Frames asks for updates at the pace of heartbeats.
	Views, Frames bool
	// LogOf is the port of the node whose log is shown, or 0.
	LogOf int
}

// World is all that is known of a sandbox. The zero value knows nothing.
// It follows from its updates alone, so applying them again rebuilds any moment.
type World struct {
	Cluster   Cluster
	Beliefs   Beliefs
	Story     Story
	Elections Elections
	Timeline  Timeline
	Traffic   Traffic
	Bus       Bus
	Sequence  Sequence
	Log       Log
	// Err is why the rest is out of date, if it is.
	Err error

	moment sandbox.Moment
	// rethought says that beliefs have changed since they were arranged.
	rethought bool
}

// Apply takes in an update.
func (w *World) Apply(u Update) {
	w.Err = u.Err
	for _, e := range u.Entries {
		w.take(e)
	}
	if u.Views != nil {
		w.Beliefs = newBeliefs(w.Cluster, u.Views)
	} else if w.rethought && w.KeepsBeliefs() && !u.WithoutBeliefs {
		w.Beliefs, w.rethought = newBeliefs(w.Cluster, w.moment.Views), false
	}
	if u.Log != nil {
		w.Log.add(*u.Log)
	}
}

// KeepsBeliefs reports whether the history has them, as a large cluster's does not.
func (w *World) KeepsBeliefs() bool {
	return len(w.moment.Views) > 0 || !slices.ContainsFunc(w.Cluster.Nodes, func(n sandbox.NodeStatus) bool { return n.State != sandbox.Down })
}

func (w *World) take(e sandbox.Entry) {
	switch {
	case e.Event != nil:
		w.Story.add(*e.Event)
		w.Elections.add(*e.Event)
		if kind := e.Event.Kind; kind == event.ElectionScheduled || kind == event.ElectionStarted {
			w.Elections.observe(w.Cluster) // A turn's state follows its first event, which may not be this one.
		}
		w.Timeline.add(*e.Event)
		w.Sequence.addEvent(e.Event)
	case e.Frame != nil:
		f := newFrame(e, w.Cluster)
		w.Bus.add(f, e.Skipped)
		w.Sequence.addFrame(f, e.Routine)
	case !e.Routine:
		w.moment.Apply(e.Change)
		w.Cluster, w.rethought = newCluster(w.moment.Status, w.Timeline.successor), true
		w.Elections.observe(w.Cluster)
		w.Timeline.observe(w.Cluster)
		w.Sequence.observe(w.Cluster)
	}
	if e.Change != nil && !e.Change.Counted.IsZero() {
		w.Traffic.observe(w.Cluster.Status, e.Change.Counted)
	}
	w.Cluster.Clock.Now = e.Time
}

// keepLast appends an item, and forgets the oldest beyond a limit.
func keepLast[T any](items []T, item T, limit int) []T {
	items = append(items, item)
	return items[max(len(items)-limit, 0):]
}
