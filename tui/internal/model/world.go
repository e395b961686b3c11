// Package model arranges what a sandbox reports into what the views show. It
// decides nothing about the cluster, and knows nothing of terminals.
package model

import (
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox"
)

// Update is what has been heard from the sandbox since the last one.
type Update struct {
	// At is real time.
	At     time.Time
	Events []event.Event
	Frames []sandbox.Frame
	// Status, Views and Log are nil if they were not fetched.
	Status *sandbox.Status
	Views  map[int][]node.Belief
	Log    *LogText
	// Err is why the sandbox did not answer. [sandbox.ErrNotRunning] is final.
	Err error
}

// Focus is what the screen needs beyond the status and the events.
type Focus struct {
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
	Log       Log
	// Err is why the rest is out of date, if it is.
	Err error
}

// Apply takes in an update.
func (w *World) Apply(u Update) {
	w.Err = u.Err
	for _, e := range u.Events {
		w.Story.add(e)
		w.Elections.add(e)
		w.Timeline.add(e)
	}
	for _, f := range u.Frames {
		w.Bus.add(f)
	}
	if u.Status != nil {
		w.Cluster = newCluster(*u.Status, w.Timeline.successor)
		w.Elections.observe(w.Cluster)
		w.Timeline.observe(w.Cluster)
		w.Traffic.observe(*u.Status, u.At)
	}
	if u.Views != nil {
		w.Beliefs = newBeliefs(w.Cluster, u.Views)
	}
	if u.Log != nil {
		w.Log.add(*u.Log)
	}
}

// keepLast appends an item, and forgets the oldest beyond a limit.
func keepLast[T any](items []T, item T, limit int) []T {
	items = append(items, item)
	return items[max(len(items)-limit, 0):]
}
