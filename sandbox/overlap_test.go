package sandbox_test

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox"
)

// Each of these is a case that random verbs have met, cut down to its cause.

func TestDelNodeReportsTheWritesThatOnlyThatNodeHad(t *testing.T) {
	l := newLab(t, patient)
	l.run("partition 3")
	for range 3 {
		send(t, l.s, "3", "INCR", "foo")
	}
	old := l.node("3").Port
	l.run("failover 6 --takeover", "kill 3", "heal", "del-node 3")
	if lost := l.events(event.WritesLost); len(lost) != 1 || lost[0].Node != old || lost[0].Count != 3 {
		t.Errorf("the events are %+v", lost)
	}
}

func TestDelNodeReportsNoWritesThatWereHandedOver(t *testing.T) {
	l := newLab(t, patient)
	send(t, l.s, "3", "INCR", "foo")
	l.run("failover 6", "del-node 3")
	if lost := l.events(event.WritesLost); len(lost) > 0 {
		t.Errorf("the events are %+v", lost)
	}
}

func TestANewNodeGetsThePasswordThatTheOthersWereGiven(t *testing.T) {
	for _, saved := range []bool{false, true} {
		t.Run(fmt.Sprint("saved ", saved), func(t *testing.T) {
			l := newSavedLab(t)
			for _, port := range l.ports() {
				send(t, l.s, port, "CONFIG", "SET", "masterauth", "late", "requirepass", "late")
				if saved {
					send(t, l.s, port, "CONFIG", "REWRITE")
				}
			}
			wantAlike := func() {
				t.Helper()
				want, _ := l.s.Do(l.ctx, "1", "CONFIG", "GET", "requirepass")
				if got, _ := l.s.Do(l.ctx, "7", "CONFIG", "GET", "requirepass"); got.String() != want.String() {
					t.Errorf("it has %v, and the others %v", got, want)
				}
			}
			l.run("drop update", "add-node --replica-of 1", "heal", "wait")
			wantAlike()
			if notices := l.startAgain(); notices != "" {
				t.Error(notices)
			}
			wantAlike()
		})
	}
}

func TestStatusSaysThatACreateWasCutShort(t *testing.T) {
	l := newLab(t, sandbox.Unformed())
	l.run("drop meet")
	ended := l.untilItWaits("create", "has not met")
	l.run("kill 6 5 4")
	if <-ended == nil {
		t.Fatal("create has succeeded without half of the nodes")
	}
	l.run("heal", "revive")
	if reason := l.status().NotReady; !strings.Contains(reason, "create was cut short: run it again") {
		t.Errorf("it is not ready as %s", reason)
	}
	l.run("create")
}

func TestAStartFindsANodeThatAddNodeHadOnlyStarted(t *testing.T) {
	l := newSavedLab(t)
	l.run("drop meet")
	ended := l.untilItWaits("add-node", "has not met")
	primary := l.node("2").Port
	l.must(l.s.Stop(l.ctx))
	l.wantError(<-ended, "no sandbox is running")
	writeFile(t, filepath.Join(l.dir, "pending.json"), fmt.Sprintf(`{"version": 1, "sandbox": {"joining": [{"port": 0, "replica_of": %d}]}}`, primary))
	l.startAgain()
	if n := l.node("7"); n.ReplicaOf == nil || *n.ReplicaOf != primary {
		t.Errorf("it starts as %+v", n)
	}
}

func TestAReshardFindsAShardWhoseNodesHaveAllChanged(t *testing.T) {
	l := newSavedLab(t, patient)
	check := l.fill("{foo}", 10)
	source, replica, heir := l.port("3"), l.port("6"), strconv.Itoa(l.node("6").Port+1)
	l.run("reshard --key foo --to 1 --hold", "add-node --replica-of 3", "failover "+heir, "del-node "+source, "del-node "+replica)
	l.startAgain()
	l.run("reshard --abort")
	if owner := l.port("key:foo"); owner != heir {
		t.Errorf("%s serves the slot, not %s", owner, heir)
	}
	check()
}

func TestAFailoverWaitsOutALostElection(t *testing.T) {
	l := newLab(t, sandbox.WithNodeTimeout(5*time.Second))
	l.run("drop auth-request")
	l.wantError(l.try("failover 4 --force"), "was not promoted")
	l.run("clock pause", "heal")
	ended := l.untilItWaits("failover 4", "may ask again")
	l.run("clock resume")
	l.must(<-ended)
}

func TestNoSlotGoesToAPrimaryThatWasReplacedWhileItWasAway(t *testing.T) {
	for _, away := range []string{"kill 3", "pause 3"} {
		t.Run(away, func(t *testing.T) {
			l := newLab(t, patient)
			l.run(away, "failover 6 --takeover")
			l.wantError(l.try("reshard --key foo --to 3 --hold"), l.port("6")+" has taken its slots")
		})
	}
}
