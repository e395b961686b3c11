package presets

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/presets/internal/playbook"
)

// lookEvery is the real time between two looks at a condition.
const lookEvery = 10 * time.Millisecond

// waitLimit is protocol time. By default it leaves room for several elections.
func (pl *player) waitLimit() time.Duration {
	nodeTimeout := time.Duration(pl.scope.Status.NodeTimeoutMillis) * time.Millisecond
	return cmp.Or(pl.step.Timeout, max(30*time.Second, 15*nodeTimeout))
}

func (pl *player) sleep(ctx context.Context, sleep playbook.Sleep) error {
	pl.tell(Passage{Kind: Event, Text: fmt.Sprint("let ", sleep.For, " pass")})
	_, _, err := pl.sandbox.RunClockUntil(ctx, sleep.For, nil)
	return err
}

func (pl *player) waitEvent(ctx context.Context, wait playbook.WaitEvent) error {
	node, nodeErr := pl.scope.Port(wait.Node)
	peer, peerErr := pl.scope.Port(wait.Peer)
	if err := cmp.Or(nodeErr, peerErr); err != nil {
		return err
	}
	var nearMiss event.Event
	e, found, err := pl.sandbox.RunClockUntil(ctx, pl.waitLimit(), func(e event.Event) bool {
		if e.Kind != wait.Kind || e.Seq <= pl.actedAfter || pl.taken[e.Seq] {
			return false
		}
		nearMiss = e
		return cmp.Or(node, e.Node) == e.Node && cmp.Or(peer, e.Peer) == e.Peer && cmp.Or(wait.Rule, e.Rule) == e.Rule
	})
	switch {
	case err != nil:
		return err
	case !found && nearMiss.Seq != 0:
		return fmt.Errorf("no such %s event came in %v; the last of that kind had node %d, peer %d and rule %q: %s",
			wait.Kind, pl.waitLimit(), nearMiss.Node, nearMiss.Peer, nearMiss.Rule, nearMiss.Text)
	case !found:
		return fmt.Errorf("no %s event came in %v", wait.Kind, pl.waitLimit())
	}
	after := max(e.Time.Sub(pl.actedAt), 0)
	pl.taken[e.Seq] = true
	pl.scope.NameEvent(wait.As, e, after)
	pl.tell(Passage{Kind: Event, Text: fmt.Sprintf("+%.2fs %s", after.Seconds(), e.Text)})
	return nil
}

func (pl *player) waitUntil(ctx context.Context, wait playbook.WaitUntil) error {
	return pl.await(ctx, wait.Condition.String(), func() (bool, string, error) {
		holds, filled, err := pl.scope.Holds(wait.Condition)
		return holds, "it came out as " + filled, err
	})
}

func (pl *player) waitReady(ctx context.Context) error {
	return pl.await(ctx, "the cluster is ready", func() (bool, string, error) {
		return pl.scope.Status.Ready, pl.scope.Status.NotReady, nil
	})
}

// look reports whether a goal is reached, or else why not.
type look func() (reached bool, whyNot string, err error)

func (pl *player) await(ctx context.Context, goal string, look look) error {
	err := pl.poll(ctx, goal, look)
	if err == nil {
		pl.tell(Passage{Kind: Passed, Text: goal})
	}
	return err
}

// poll lets the clock run until a goal is reached. The clock stops a little
// later than that, so it suits a state that lasts.
func (pl *player) poll(ctx context.Context, goal string, look look) error {
	reached, whyNot, err := look()
	if !reached && err == nil {
		limit := pl.waitLimit()
		running, stop := context.WithCancel(ctx)
		stopped := make(chan struct{})
		go func() {
			defer close(stopped)
			_, _, _ = pl.sandbox.RunClockUntil(running, limit, nil) // What ends it early fails a look too.
		}()
		for tick, over := time.Tick(lookEvery), false; !reached && err == nil && !over; {
			select {
			case <-tick:
			case <-stopped:
				over = true
			}
			if err = pl.refresh(); err == nil {
				reached, whyNot, err = look()
			}
		}
		stop()
		<-stopped
	}
	if err == nil && !reached {
		return fmt.Errorf("waited %v until %s, but %s", pl.waitLimit(), goal, whyNot)
	}
	return err
}
