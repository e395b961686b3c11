package cluster

import (
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
)

// oldPrimaryWindow returns how long after a manual failover some node still takes the old primary for one.
func oldPrimaryWindow(t *testing.T, realPace bool, after time.Duration, tweaks ...func(*Settings)) time.Duration {
	w := formedWorld(t, 3, 3, tweaks...)
	w.realPace = realPace
	w.run(after)
	old, heir := w.node(1), w.node(4)
	heir.must(func() error { return heir.Failover(Coordinated) })
	promoted := w.await(heir, event.Promoted).Time
	everyoneKnows := func() bool {
		for _, m := range w.members {
			if !m.viewOf(old).IsReplica() {
				return false
			}
		}
		return true
	}
	want(t, "everyone hears of it", w.runUntil(time.Minute, everyoneKnows), true)
	return w.now.Sub(promoted)
}

func TestRealPaceLeavesAnOldPrimarysRoleToTheHeartbeat(t *testing.T) {
	var longest time.Duration
	for after := 3 * time.Second; after < 4*time.Second; after += 70 * time.Millisecond {
		want(t, "the window at the quick pace", oldPrimaryWindow(t, false, after), 0)
		window := oldPrimaryWindow(t, true, after)
		want(t, "there is a window at the real pace", window > 0, true)
		longest = max(longest, window)
	}
	if longest < 800*time.Millisecond || longest > 1200*time.Millisecond {
		t.Errorf("the window lasts up to %v, and Valkey's up to between 0.8 s and 1.2 s", longest)
	}
}

func TestRealPaceServesOnTheTickAfterTheStartupDelay(t *testing.T) {
	w := formedWorld(t, 3, 0)
	w.realPace = true
	for _, m := range w.members {
		m.kill()
	}
	w.events = nil
	restarted := w.now
	for _, m := range w.members {
		m.revive()
	}
	if down := w.await(w.node(1), event.StateChanged).Time.Sub(restarted); down <= startupDelay || down > startupDelay+tick {
		t.Errorf("the cluster is down for %v", down)
	}
}
