// Package feed listens to a sandbox and hands on what it hears in batches. It
// asks often while something is happening, seldom while nothing is, and only
// for what is on the screen.
package feed

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/model"
)

const (
	// The time between two polls: after news, during a countdown or a reshard,
	// while something flows, and at rest.
	newsPace, busyPace, flowPace, idlePace = 40 * time.Millisecond, 100 * time.Millisecond, 250 * time.Millisecond, time.Second
	// restRatio keeps polls to a fraction of the time, however large the cluster.
	restRatio = 5
	// patience is how long the sandbox may take to answer before that is shown.
	patience = 5 * time.Second

	// For a while after any news, a small cluster's frames are kept even out of
	// sight, so that the bus can be looked at afterwards.
	alertFor, smallCluster = 20 * time.Second, 20

	logTail = 64 << 10
)

// Focus is what the screen needs beyond the status and the events.
type Focus struct {
	Views, Frames bool
	// LogOf is the port of the node whose log is shown, or 0.
	LogOf int
}

// Feed is a stream of updates from one sandbox.
type Feed struct {
	control sandbox.Control
	updates chan model.Update
	wanted  chan Focus

	// The rest belongs to run.
	focus      Focus
	pending    model.Update
	status     sandbox.Status
	events     <-chan event.Event
	lastEvent  uint64
	frames     <-chan sandbox.Frame
	stopFrames context.CancelFunc
	alertUntil time.Time
	logPort    int
	logOffset  int64
}

// Start follows a sandbox until ctx ends or the sandbox goes away.
func Start(ctx context.Context, control sandbox.Control) *Feed {
	f := &Feed{control: control, updates: make(chan model.Update), wanted: make(chan Focus, 1)}
	go f.run(ctx)
	return f
}

// Updates is closed when the feed ends.
func (f *Feed) Updates() <-chan model.Update { return f.updates }

// Look sets the focus and asks for an update soon. It never blocks, and is for
// one goroutine to call.
func (f *Feed) Look(focus Focus) {
	select {
	case <-f.wanted:
	default:
	}
	f.wanted <- focus
}

func (f *Feed) run(ctx context.Context) {
	defer close(f.updates)
	for {
		began := time.Now()
		f.pending.Err = f.poll(ctx)
		rest := min(restRatio*time.Since(began), idlePace)
		f.drainEvents()
		update := f.pending
		f.pending = model.Update{}
		select {
		case f.updates <- update:
		case <-ctx.Done():
			return
		}
		if errors.Is(update.Err, sandbox.ErrNotRunning) || !f.gather(ctx, max(newsPace, rest), max(f.pace(), rest)) {
			return
		}
	}
}

func (f *Feed) pace() time.Duration {
	s := f.status
	standing := slices.ContainsFunc(s.Nodes, func(n sandbox.NodeStatus) bool { return n.Election != nil })
	switch {
	case standing && !s.Clock.Paused, s.Reshard != nil && !s.Reshard.Held:
		return busyPace
	case f.focus.Frames, s.Load != nil, !s.Ready && time.Now().Before(f.alertUntil):
		return flowPace
	}
	return idlePace
}

// gather collects events and frames until the next poll is due, which news
// brings forward from latest to soonest. It returns false if ctx has ended.
func (f *Feed) gather(ctx context.Context, soonest, latest time.Duration) bool {
	began := time.Now()
	due := time.NewTimer(latest)
	defer due.Stop()
	hurried := false
	hurry := func() {
		if !hurried {
			hurried, f.alertUntil = true, time.Now().Add(alertFor)
			due.Reset(soonest - time.Since(began))
		}
	}
	for {
		select {
		case e, open := <-f.events:
			f.take(e, open)
			hurry()
		case frame, open := <-f.frames:
			if open {
				f.pending.Frames = append(f.pending.Frames, frame)
			} else {
				f.dropFrames()
			}
		case f.focus = <-f.wanted:
			hurry()
		case <-due.C:
			return true
		case <-ctx.Done():
			return false
		}
	}
}

func (f *Feed) take(e event.Event, open bool) {
	if !open {
		f.events = nil // The next poll finds out why.
		return
	}
	f.pending.Events, f.lastEvent = append(f.pending.Events, e), e.Seq
}

// drainEvents takes the events that the status already shows the effect of, so
// that the screen does not tell two stories.
func (f *Feed) drainEvents() {
	limit := time.After(busyPace)
	for f.events != nil && f.lastEvent < f.status.LastEvent {
		select {
		case e, open := <-f.events:
			f.take(e, open)
		case <-limit:
			return
		}
	}
}

func (f *Feed) poll(ctx context.Context) error {
	ask, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	status, err := f.control.Status(ask)
	if err != nil {
		return err
	}
	f.status, f.pending.Status, f.pending.At = status, &status, time.Now()
	if f.events == nil {
		if f.events, err = f.control.FollowEvents(ctx, f.lastEvent); err != nil {
			return err
		}
	}
	if f.focus.Views {
		if f.pending.Views, err = f.control.Views(ask); err != nil {
			return err
		}
	}
	f.readLog(ask)
	return f.tuneFrames(ctx)
}

func (f *Feed) readLog(ctx context.Context) {
	port := f.focus.LogOf
	fresh := port != f.logPort
	if fresh {
		f.logPort, f.logOffset = port, -logTail
	}
	if port == 0 {
		return
	}
	chunk, err := f.control.Log(ctx, strconv.Itoa(port), f.logOffset)
	if err != nil {
		chunk.Text, fresh, f.logPort = err.Error()+"\n", true, 0
	}
	f.logOffset = chunk.Next
	f.pending.Log = &model.LogText{Port: port, Text: chunk.Text, Fresh: fresh}
}

func (f *Feed) tuneFrames(ctx context.Context) (err error) {
	wanted := f.focus.Frames || len(f.status.Nodes) <= smallCluster && time.Now().Before(f.alertUntil)
	switch {
	case wanted && f.frames == nil:
		ctx, f.stopFrames = context.WithCancel(ctx)
		if f.frames, err = f.control.FollowFrames(ctx); err != nil {
			f.dropFrames()
		}
	case !wanted && f.frames != nil:
		f.dropFrames()
	}
	return err
}

func (f *Feed) dropFrames() {
	f.stopFrames()
	f.frames = nil
}
