package main

import (
	"fmt"
	"testing"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// stepTo steps the clock until there is an event of a kind. The clock stays
// paused, so a stage that lasts a moment stays on the screen.
func (l *lab) stepTo(kind event.Kind) {
	l.t.Helper()
	testkit.Eventually(l.t, func() error {
		if l.run("clock", "step"); len(l.events(kind)) == 0 {
			return fmt.Errorf("there is no %s event", kind)
		}
		return nil
	})
}

func TestLiveViewShowsACrashFailover(t *testing.T) {
	t.Parallel()
	l := upLab(t)
	primary, replica := l.node("1").Port, l.node("replica-of:1").Port
	term := l.openTerminal("watch")
	term.shows(`✓ READY +currentEpoch 6 +6 nodes`)

	term.press("Space")
	term.shows(`clock paused`)
	term.press("x")
	term.shows(`%d +primary +down`, primary)
	term.shows(`%d not serving`, primary)
	l.stepTo(event.ElectionScheduled)
	term.shows(`%d +primary +down FAIL`, primary)
	term.shows(`%d \(rank 0\) will ask for votes to replace %d`, replica, primary)

	term.press("Space")
	term.shows(`%d +primary +ok +7 +0-5460`, replica)
	term.shows(`★ %d wins epoch 7`, replica)
	term.press("2")
	term.shows(`%d won: it was the only candidate`, replica)

	term.press("1", "r")
	term.shows(`%d +primary +ok +7 +0-5460.*\n.*└● %d +replica +ok`, replica, primary)
	term.shows(`✓ READY +currentEpoch 7 +6 nodes`)

	term.press("q")
	term.shows(`exit 0`)
	if !l.status().Ready {
		t.Error("quitting did not leave the sandbox as it was")
	}
}

func TestLiveViewShowsAReshardAndAManualFailover(t *testing.T) {
	t.Parallel()
	l := upLab(t)
	from, to, replica := l.node("1").Port, l.node("2").Port, l.node("replica-of:2").Port
	term := l.openTerminal("watch")
	term.shows(`✓ READY`)
	term.command("load --no-wait --rate 200")
	term.shows(`Traffic +[1-9]\d* writes`)

	term.command("reshard --from %d --to %d --count 2000 --hold", from, to)
	term.shows(`⇄⇄⇄`)
	term.shows(`2000 slots held half-way to %d`, to)
	term.press("s", "Enter")
	term.shows(`%d +primary +ok +1 +2000-5460`, from)
	term.shows(`%d +primary +ok +7 +0-1999,5461-10922`, to)

	term.command("failover %d", to)
	term.shows(`%d +primary +ok +8 +0-1999,5461-10922.*\n.*└● %d +replica +ok`, replica, to)
	term.shows(`Traffic .* 0 errors, 0 lost, 0 unacknowledged`)
	term.press("2")
	term.shows(`%d won: CLUSTER FAILOVER chose it`, replica)
}

func TestLiveViewSaysWhenItsSandboxGoes(t *testing.T) {
	t.Parallel()
	l := upLab(t)
	term := l.openTerminal("watch")
	term.shows(`✓ READY`)
	l.run("stop")
	term.shows(`✗ GONE +The sandbox has stopped`)
	term.press("q")
	term.shows(`exit 0`)
}

func TestQuittingUpStopsItsCluster(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	term := l.openTerminal("up", "--port", "0")
	term.shows(`✓ READY`)
	term.press("q")
	term.shows(`exit 0`)
	if _, err := l.try("status"); err == nil {
		t.Error("the sandbox still runs")
	}
}
