// Package poll listens to a sandbox and hands on what it hears in batches. It
// asks often while something is happening, seldom while nothing is, and only
// for what is on the screen.
package poll

import (
	"context"
	"errors"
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

	// alertFor is how long after any news a cluster that is not ready is watched closely.
	alertFor = 20 * time.Second

	logTail = 64 << 10
)

// Poller is a stream of updates from one sandbox.
type Poller struct {
	control sandbox.Control
	updates chan model.Update
	wanted  chan model.Focus

	// The rest belongs to run.
	focus  model.Focus
	status sandbox.Status
	// standing has the nodes that are candidates.
	standing map[int]bool
	// events only say when to ask. They come again with the history, in their place.
	events     <-chan event.Event
	lastEntry  uint64
	alertUntil time.Time
	logPort    int
	logOffset  int64
}

// Start follows a sandbox until ctx ends or the sandbox goes away.
func Start(ctx context.Context, control sandbox.Control) *Poller {
	p := &Poller{control: control, updates: make(chan model.Update), wanted: make(chan model.Focus, 1), standing: map[int]bool{}}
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
		update := model.Update{At: began}
		update.Err = p.poll(ctx, &update)
		rest := min(restRatio*time.Since(began), idlePace)
		select {
		case p.updates <- update:
		case <-ctx.Done():
			return
		}
		if errors.Is(update.Err, sandbox.ErrNotRunning) || !p.await(ctx, max(newsPace, rest), max(p.pace(), rest)) {
			return
		}
	}
}

func (p *Poller) pace() time.Duration {
	s := p.status
	switch {
	case len(p.standing) > 0 && !s.Clock.Paused, s.Reshard != nil && !s.Reshard.Held:
		return busyPace
	case p.focus.Frames, s.Load != nil, !s.Ready && time.Now().Before(p.alertUntil):
		return flowPace
	}
	return idlePace
}

// await waits until the next poll is due, which news brings forward from
// latest to soonest. It returns false if ctx has ended.
func (p *Poller) await(ctx context.Context, soonest, latest time.Duration) bool {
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
			if !open {
				p.events = nil // The next poll finds out why.
			}
			if !open || e.Seq > p.status.LastEvent {
				hurry()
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

func (p *Poller) poll(ctx context.Context, u *model.Update) error {
	ask, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	history, err := p.control.History(ask, p.lastEntry)
	if err != nil {
		return err
	}
	u.Entries = history.Entries
	if present := p.follow(history.Entries); !present {
		// A sandbox in this process still has its history once it has stopped.
		if _, err := p.control.Status(ask); err != nil {
			return err
		}
	}
	if p.events == nil {
		if p.events, err = p.control.FollowEvents(ctx, p.status.LastEvent); err != nil {
			return err
		}
	}
	if p.focus.Views {
		if u.Views, err = p.control.Views(ask); err != nil {
			return err
		}
	}
	u.Log = p.readLog(ask)
	return nil
}

// follow notes what sets the pace, and reports whether the entries have a look at the present.
func (p *Poller) follow(entries []sandbox.Entry) (present bool) {
	for _, e := range entries {
		if p.lastEntry = e.Seq; e.Change == nil {
			continue
		}
		p.status, present = e.Change.Status, present || !e.Change.Counted.IsZero()
		for _, n := range p.status.Nodes {
			if p.standing[n.Port] = true; n.Election == nil {
				delete(p.standing, n.Port)
			}
		}
	}
	return present
}

func (p *Poller) readLog(ctx context.Context) *model.LogText {
	port := p.focus.LogOf
	fresh := port != p.logPort
	if fresh {
		p.logPort, p.logOffset = port, -logTail
	}
	if port == 0 {
		return nil
	}
	chunk, err := p.control.Log(ctx, strconv.Itoa(port), p.logOffset)
	if err != nil {
		chunk.Text, fresh, p.logPort = err.Error()+"\n", true, 0
	}
	p.logOffset = chunk.Next
	return &model.LogText{Port: port, Text: chunk.Text, Fresh: fresh}
}
