package main

import (
	"fmt"
	"strconv"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/testdata/testclient"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

func TestClientKeepsCountingThroughACrash(t *testing.T) {
	t.Parallel()
	const nodeTimeout = 2 * time.Second
	l := upLab(t, "--node-timeout", nodeTimeout.String())
	primary, replica := l.node("key:foo"), l.node("replica-of:key:foo")
	client := l.clusterClient()
	counter := startCountersOn(t, client, "foo")
	counter.awaitMore(100)

	l.run("kill", "key:foo")
	l.run("wait", "promoted")
	counter.awaitMore(100)
	l.run("revive")
	l.run("wait")
	counter.stop()

	promotions, actions := l.events(event.Promoted), l.events(event.Action)
	if len(promotions) != 1 || promotions[0].Node != replica.Port {
		t.Fatalf("promotions: %v; want one, of %d", promotions, replica.Port)
	}
	kill := actions[len(actions)-2]
	if waited := promotions[0].Time.Sub(kill.Time); waited < nodeTimeout {
		t.Errorf("the promotion came %v after %q, within the node timeout", waited, kill.Text)
	}
	voters := map[int]bool{}
	for _, vote := range l.events(event.VoteGranted) {
		if vote.Peer == replica.Port && vote.Epoch == promotions[0].Epoch {
			voters[vote.Node] = true
		}
	}
	if len(voters) != 2 {
		t.Errorf("it won with the votes of %v, want both other primaries", voters)
	}
	revived := l.node(strconv.Itoa(primary.Port))
	if revived.ID != primary.ID || roleOf(revived.ReplicaOf) != roleOf(&replica.Port) {
		t.Errorf("the revived node is %s, a %s", revived.ID, roleOf(revived.ReplicaOf))
	}
	testkit.Eventually(t, func() error {
		conn := l.nodeClient(primary.Addr)
		defer conn.Close()
		conn.Do(t.Context(), "READONLY")
		if got, want := conn.Get(t.Context(), "foo").Val(), client.Get(t.Context(), "foo").Val(); got != want || got == "" {
			return fmt.Errorf("foo is %q on the revived node and %q on its primary", got, want)
		}
		return nil
	})
}

func TestPartitionedPrimaryLosesTheWritesThatItTook(t *testing.T) {
	t.Parallel()
	l := upLab(t)
	ctx, primary := t.Context(), l.node("key:foo")
	minority := l.nodeClient(primary.Addr)
	defer minority.Close()
	minority.Set(ctx, "foo", 1000, 0)
	if replicas, err := minority.Wait(ctx, 1, 0).Result(); replicas != 1 {
		t.Fatalf("WAIT: %d, %v", replicas, err)
	}

	// However slow this machine is, the first write comes before the timeout.
	l.run("clock", "pause")
	l.run("partition", "key:foo")
	taken := 0
	write := func() error {
		err := minority.Incr(ctx, "foo").Err()
		if err == nil {
			taken++
		}
		return err
	}
	if err := write(); err != nil {
		t.Fatal(err)
	}
	l.run("clock", "resume")
	testkit.Eventually(t, func() error {
		if err := write(); !testclient.HasErrorPrefix(err, "CLUSTERDOWN") {
			return fmt.Errorf("a write gets %w", err)
		}
		return nil
	})

	l.run("wait", "promoted")
	l.run("heal")
	l.run("wait", "writes-lost")
	l.run("wait")

	if lost := l.events(event.WritesLost); len(lost) != 1 || lost[0].Node != primary.Port || lost[0].Count != taken {
		t.Errorf("got %+v, want %d to have lost %d writes", lost, primary.Port, taken)
	}
	if got, err := l.clusterClient().Get(ctx, "foo").Result(); got != "1000" {
		t.Errorf("foo is %q, %v; want what it was before the partition", got, err)
	}
}

func TestCountersStayExactThroughAReshardAndAFailover(t *testing.T) {
	t.Parallel()
	l := upLab(t, "--node-timeout", "15s")
	from, to, heir := l.node("1"), l.node("2"), l.node("replica-of:2")
	counters := startCounters(t, l.clusterClient(), 1000)
	counters.awaitMore(1000)

	l.run("reshard", "--from", "1", "--to", "2", "--count", "2000")
	counters.awaitMore(1000)
	l.run("failover", "2")
	counters.awaitMore(1000)
	counters.stop()

	counters.checkExact(l.clusterClient())
	left, gained := countSlots(l.node("1").Slots), countSlots(l.node(heir.ID).Slots)
	if left != countSlots(from.Slots)-2000 || gained != countSlots(to.Slots)+2000 {
		t.Errorf("the source has %d slots, and the target's replica %d", left, gained)
	}
}
