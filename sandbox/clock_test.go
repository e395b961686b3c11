package sandbox_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/testdata/testclient"
	"github.com/shardlab/shardlab/sandbox"
)

func TestAFailoverFollowsTheSameRulesAtAnySpeed(t *testing.T) {
	for _, speed := range []string{"20", "10000"} {
		for _, links := range []sandbox.Links{sandbox.LinksTCP, sandbox.LinksMemory} {
			t.Run(speed+" "+string(links), func(t *testing.T) {
				l := newLab(t, sandbox.WithLinks(links))
				l.run("clock speed " + speed)
				l.elapse(10 * time.Second)
				victim := l.node("key:foo").Port
				l.run("kill key:foo", "wait")
				actions := l.events(event.Action)
				if took := l.events(event.Promoted)[0].Time.Sub(actions[len(actions)-1].Time); took < 2*time.Second {
					t.Errorf("promoted after %v, within the node timeout", took)
				}
				for _, e := range l.events(event.PFail) {
					if e.Peer != victim {
						t.Error(e.Text)
					}
				}
				l.must(l.client().Set(l.ctx, "foo", "bar", 0).Err())
			})
		}
	}
}

func TestANodeThatHangsIsStillFailedOver(t *testing.T) {
	l := newLab(t, sandbox.WithNodeTimeout(500*time.Millisecond))
	hung := l.port("key:foo")
	answer := l.post(l.dial(hung), "DEBUG SLEEP 600")
	l.run("wait promoted")
	l.wantNoAnswer(answer)
	l.run("kill " + hung)
}

func TestClientsAreServedWhileTheClockIsPaused(t *testing.T) {
	l := newLab(t)
	c := l.direct("key:hello")
	l.run("clock pause", "kill key:foo")
	paused := l.status().Clock
	l.must(c.Set(l.ctx, "hello", "world", 30*time.Millisecond).Err())
	if acks := c.Wait(l.ctx, 1, 0).Val(); acks != 1 {
		t.Errorf("%d replicas acknowledged", acks)
	}
	l.until("the key has expired", func() bool { return c.Text(l.ctx, "EXISTS", "hello").Val() == "0" })
	l.wantError(l.try("wait --timeout 1ms"), "is down, and the clock is paused")
	if now := l.status().Clock; !now.Paused || !now.Now.Equal(paused.Now) {
		t.Errorf("the clock went from %+v to %+v", paused, now)
	}
}

func TestARestartDoesNotWaitForAPausedClock(t *testing.T) {
	l := newLab(t)
	l.run("clock pause", "restart 1", "clock resume", "wait")
}

func TestSteppingWalksThroughAFailover(t *testing.T) {
	l := newLab(t)
	l.run("clock pause", "kill key:foo")
	var firsts []event.Kind
	for len(l.events(event.Promoted)) == 0 {
		events, err := l.s.StepClock(l.ctx)
		if l.must(err); len(events) == 0 || !l.status().Clock.Paused {
			t.Fatalf("a step gave %v and left the clock %+v", events, l.status().Clock)
		}
		firsts = append(firsts, events[0].Kind)
	}
	if firsts[0] != event.PFail || !slices.Contains(firsts, event.ElectionStarted) {
		t.Errorf("the steps stopped at %v", firsts)
	}
}

func TestAFailoverWhoseFramesWereLostIsAskedForAgain(t *testing.T) {
	// Either way, the requests must have been sent, and lost, before the heal.
	for name, reachElection := range map[string]func(*lab){
		"by steps": func(l *lab) {
			for len(l.events(event.ElectionStarted)) == 0 {
				l.run("clock step")
			}
		},
		"by a breakpoint": func(l *lab) {
			_, _, err := l.s.RunClockUntil(l.ctx, time.Minute, func(e event.Event) bool { return e.Kind == event.ElectionStarted })
			l.must(err)
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			l.run("clock pause", "failover 4 --no-wait", "drop auth-request")
			reachElection(l)
			l.run("heal", "clock resume", "wait promoted")
			if elections := l.events(event.ElectionStarted); len(elections) != 2 {
				t.Errorf("the elections were %v, want the lost one and another", elections)
			}
		})
	}
}

func TestAStepEndsEvenIfNothingHappens(t *testing.T) {
	l := newLab(t)
	l.elapse(5 * time.Second)
	if events, err := l.s.StepClock(l.ctx); err != nil || len(events) > 0 || !l.status().Clock.Paused {
		t.Errorf("got %v, %v", events, err)
	}
}

func TestSkipExpiresKeysAndDisturbsNothingElse(t *testing.T) {
	l := newLab(t)
	c := l.direct("key:foo")
	l.must(c.Set(l.ctx, "foo", "bar", time.Hour).Err())
	l.must(c.Set(l.ctx, "{foo}kept", "bar", 72*time.Hour).Err())
	l.run("clock skip 1d")
	if err := c.Get(l.ctx, "foo").Err(); !errors.Is(err, testclient.ErrNil) {
		t.Errorf("foo has not expired: %v", err)
	}
	ttl := time.Duration(c.Do(l.ctx, "TTL", "{foo}kept").Val().Int) * time.Second
	if ahead := time.Until(timeOf(t, c.Do(l.ctx, "TIME").Val())); ttl.Round(time.Hour) != 48*time.Hour || ahead.Round(time.Hour) != 24*time.Hour {
		t.Errorf("the other key has %v left, and TIME is %v ahead", ttl, ahead)
	}
	if l.elapse(5 * time.Second); len(l.events(event.PFail)) > 0 {
		t.Error("a node was suspected")
	}
}

// timeOf reads the reply to TIME.
func timeOf(t *testing.T, reply node.Reply) time.Time {
	t.Helper()
	var seconds, micros int64
	_, err := fmt.Sscan(strings.Join(testclient.Texts(reply), " "), &seconds, &micros)
	noError(t, err)
	return time.Unix(seconds, 1000*micros)
}
