// Package poll listens to a sandbox and hands on what it hears in batches. It
// asks often while something is happening, seldom while nothing is, and only
// for what is on the screen.
package poll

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

// Poller is a stream of updates from one sandbox.
type Poller struct {
	control sandbox.Control
	updates chan model.Update
	wanted  chan model.Focus

	// The rest belongs to run.
	focus      model.Focus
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
func Start(ctx context.Context, control sandbox.Control) *Poller {
	p := &Poller{control: control, updates: make(chan model.Update), wanted: make(chan model.Focus, 1)}
	go p.run(ctx)
	return p
}

// Updates is closed when the polling ends.
func (p *Poller) Updates() <-chan model.Update { return p.updates }

// Look sets the focus and asks for an update soon. It never blocks, and is for
// one goroutine to call.
func (p *Poller) Look(focus model.Focus) {
	select {
	case <-p.wanted:
	default:
	}
	p.wanted <- focus
}

func (p *Poller) run(ctx context.Context) {
	defer close(p.updates)
	for {
		began := time.Now()
		p.pending.Err = p.poll(ctx)
		rest := min(restRatio*time.Since(began), idlePace)
		p.drainEvents()
		update := p.pending
		p.pending = model.Update{}
		select {
		case p.updates <- update:
		case <-ctx.Done():
			return
		}
		if errors.Is(update.Err, sandbox.ErrNotRunning) || !p.gather(ctx, max(newsPace, rest), max(p.pace(), rest)) {
			return
		}
	}
}

func (p *Poller) pace() time.Duration {
	s := p.status
	standing := slices.ContainsFunc(s.Nodes, func(n sandbox.NodeStatus) bool { return n.Election != nil })
	switch {
	case standing && !s.Clock.Paused, s.Reshard != nil && !s.Reshard.Held:
		return busyPace
	case p.focus.Frames, s.Load != nil, !s.Ready && time.Now().Before(p.alertUntil):
		return flowPace
	}
	return idlePace
}

// gather collects events and frames until the next poll is due, which news
// brings forward from latest to soonest. It returns false if ctx has ended.
func (p *Poller) gather(ctx context.Context, soonest, latest time.Duration) bool {
	began := time.Now()
	due := time.NewTimer(latest)
	defer due.Stop()
	hurried := false
	hurry := func() {
		if !hurried {
			hurried, p.alertUntil = true, time.Now().Add(alertFor)
			due.Reset(soonest - time.Since(began))
		}
	}
	for {
		select {
		case e, open := <-p.events:
			p.take(e, open)
			hurry()
		case frame, open := <-p.frames:
			if open {
				p.pending.Frames = append(p.pending.Frames, frame)
			} else {
				p.dropFrames()
			}
		case p.focus = <-p.wanted:
			hurry()
		case <-due.C:
			return true
		case <-ctx.Done():
			return false
		}
	}
}

func (p *Poller) take(e event.Event, open bool) {
	if !open {
		p.events = nil // The next poll finds out why.
		return
	}
	p.pending.Events, p.lastEvent = append(p.pending.Events, e), e.Seq
}

// drainEvents takes the events that the status already shows the effect of, so
// that the screen does not tell two stories.
func (p *Poller) drainEvents() {
	limit := time.After(busyPace)
	for p.events != nil && p.lastEvent < p.status.LastEvent {
		select {
		case e, open := <-p.events:
			p.take(e, open)
		case <-limit:
			return
		}
	}
}

func (p *Poller) poll(ctx context.Context) error {
	ask, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	status, err := p.control.Status(ask)
	if err != nil {
		return err
	}
	p.status, p.pending.Status, p.pending.At = status, &status, time.Now()
	if p.events == nil {
		if p.events, err = p.control.FollowEvents(ctx, p.lastEvent); err != nil {
			return err
		}
	}
	if p.focus.Views {
		if p.pending.Views, err = p.control.Views(ask); err != nil {
			return err
		}
	}
	p.readLog(ask)
	return p.tuneFrames(ctx)
}

func (p *Poller) readLog(ctx context.Context) {
	port := p.focus.LogOf
	fresh := port != p.logPort
	if fresh {
		p.logPort, p.logOffset = port, -logTail
	}
	if port == 0 {
		return
	}
	chunk, err := p.control.Log(ctx, strconv.Itoa(port), p.logOffset)
	if err != nil {
		chunk.Text, fresh, p.logPort = err.Error()+"\n", true, 0
	}
	p.logOffset = chunk.Next
	p.pending.Log = &model.LogText{Port: port, Text: chunk.Text, Fresh: fresh}
}

func (p *Poller) tuneFrames(ctx context.Context) (err error) {
	wanted := p.focus.Frames || len(p.status.Nodes) <= smallCluster && time.Now().Before(p.alertUntil)
	switch {
	case wanted && p.frames == nil:
		ctx, p.stopFrames = context.WithCancel(ctx)
		if p.frames, err = p.control.FollowFrames(ctx); err != nil {
			p.dropFrames()
		}
	case !wanted && p.frames != nil:
		p.dropFrames()
	}
	return err
}

func (p *Poller) dropFrames() {
	p.stopFrames()
	p.frames = nil
}
