package poll_test

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/poll"
)

// counter is a healthy sandbox that counts what it is asked.
type counter struct {
	sandbox.Control
	events           chan event.Event
	histories, views atomic.Int64
	// journalled is how many events it has had.
	journalled atomic.Uint64
	gone       atomic.Bool
}

// History gives each event its own Seq for a place, and ends with a look at the present.
func (c *counter) History(_ context.Context, after uint64) (*sandbox.Recording, error) {
	r, last := new(sandbox.Recording), c.journalled.Load()
	if c.histories.Add(1); c.gone.Load() {
		return r, nil
	}
	for seq := after + 1; seq <= last; seq++ {
		r.Append(sandbox.Entry{Seq: seq, Event: &event.Event{Seq: seq}})
	}
	r.Append(sandbox.Entry{Seq: last, Change: &sandbox.Change{Counted: time.Now(), Status: sandbox.Status{Ready: true, LastEvent: last}}})
	return r, nil
}

func (c *counter) Status(context.Context) (sandbox.Status, error) {
	return sandbox.Status{}, sandbox.ErrNotRunning
}

func (c *counter) Views(context.Context) (map[int][]node.Belief, error) {
	c.views.Add(1)
	return map[int][]node.Belief{}, nil
}

func (c *counter) FollowEvents(context.Context, uint64) (<-chan event.Event, error) {
	return c.events, nil
}

func start(t *testing.T) (*counter, *poll.Poller) {
	c := &counter{events: make(chan event.Event)}
	return c, poll.Start(t.Context(), c)
}

func readFor(f *poll.Poller, d time.Duration) (updates []model.Update) {
	for end := time.After(d); ; {
		select {
		case u := <-f.Updates():
			updates = append(updates, u)
		case <-end:
			return updates
		}
	}
}

func TestAtRestItAsksOnlyForTheHistoryOnceASecond(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, f := start(t)
		readFor(f, time.Minute-time.Millisecond)
		if histories, more := c.histories.Load(), c.views.Load(); histories != 60 || more != 0 {
			t.Errorf("in a minute it asked for %d histories and %d other things", histories, more)
		}
		f.Look(model.Focus{Views: true})
		if updates := readFor(f, 100*time.Millisecond); len(updates) == 0 || updates[len(updates)-1].Views == nil {
			t.Errorf("the beliefs did not come at once: %+v", updates)
		}
	})
}

func TestAFloodOfEventsComesWholeInFewUpdates(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, f := start(t)
		const flood = 1000
		go func() {
			for seq := range uint64(flood) {
				c.journalled.Add(1)
				c.events <- event.Event{Seq: seq + 1}
				time.Sleep(time.Millisecond)
			}
		}()
		updates, events := readFor(f, 1500*time.Millisecond), 0
		for _, u := range updates {
			events += len(u.Entries) - 1
		}
		if events != flood || len(updates) > 30 {
			t.Errorf("got %d events in %d updates", events, len(updates))
		}
	})
}

func TestItEndsWithWordThatTheSandboxHasGone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, f := start(t)
		<-f.Updates()
		c.gone.Store(true)
		close(c.events)
		if u := <-f.Updates(); !errors.Is(u.Err, sandbox.ErrNotRunning) {
			t.Errorf("got %+v", u)
		}
		if u, open := <-f.Updates(); open {
			t.Errorf("it went on with %+v", u)
		}
	})
}
