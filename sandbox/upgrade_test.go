package sandbox_test

import (
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox"
)

func TestARollingUpgradeToValkey91LosesNothing(t *testing.T) {
	l := newLab(t, sandbox.WithVersion("valkey-8.0"))
	check := l.fill("key", 200)
	stats := l.underLoad(func() {
		for _, shard := range [][2]string{{"1", "4"}, {"2", "5"}, {"3", "6"}} {
			primary, replica := l.port(shard[0]), l.port(shard[1])
			l.run("restart "+replica+" --as valkey-9.1", "failover "+replica, "restart "+primary+" --as valkey-9.1")
		}
	})
	if stats.Lost+stats.Unacknowledged > 0 || l.writesLost() > 0 {
		t.Errorf("the load saw %+v, and the nodes have lost %d writes", stats, l.writesLost())
	}
	wantVersions(t, l.s, strings.TrimSpace(strings.Repeat("valkey-9.1 ", 6)))
	check()

	l.caughtUp()
	l.run("kill 4", "wait")
	if scheduled := l.events(event.ElectionScheduled); len(scheduled) == 0 || scheduled[len(scheduled)-1].Rule != event.BestRanked {
		t.Errorf("the election did not follow the new rules: %v", scheduled)
	}
	check()
}

func TestARestartHandsOverIfTheSignalSaysSo(t *testing.T) {
	for name, links := range map[string]sandbox.Option{"plain": sandbox.WithReplicas(1), "TLS": sandbox.WithTLS()} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t, links, sandbox.WithVersion("valkey-9.1"), sandbox.WithDirective("shutdown-on-sigterm", "failover"))
			check := l.fill("key", 50)
			l.run("restart 1")
			l.until("the replica has taken over", func() bool { return l.node("1").ReplicaOf != nil })
			l.run("wait")
			if started := l.events(event.ElectionStarted); len(started) != 1 || started[0].Rule != event.ByCommand {
				t.Errorf("the elections are %v", started)
			}
			check()
		})
	}
}

func TestFailoverWaitsForAsLongAsTheDirectiveSays(t *testing.T) {
	l := newLab(t, sandbox.WithVersion("valkey-9.1"), sandbox.WithDirective("cluster-manual-failover-timeout", "700"))
	l.run("drop auth-ack")
	l.wantError(l.try("failover 4"), "was not promoted within 700ms")
}
