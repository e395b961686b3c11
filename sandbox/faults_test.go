package sandbox_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/testdata/testclient"
	"github.com/shardlab/shardlab/sandbox"
)

func TestAPartitionedPrimaryTakesWritesRefusesThemAndLosesThem(t *testing.T) {
	for _, links := range []sandbox.Links{sandbox.LinksTCP, sandbox.LinksMemory} {
		t.Run(string(links), func(t *testing.T) {
			l := newLab(t, sandbox.WithLinks(links))
			old := l.port("key:foo")
			c := l.direct(old)
			l.must(c.Set(l.ctx, "foo", 10, 0).Err())
			l.caughtUp()

			l.run("clock pause", "partition "+old)
			for range 3 {
				l.must(c.Incr(l.ctx, "foo").Err())
			}
			l.run("clock resume", "wait promoted")
			l.until("it knows that it is in the minority", func() bool { return !l.node(old).ClusterOK })
			l.wantError(c.Incr(l.ctx, "foo").Err(), "CLUSTERDOWN")

			l.run("heal", "wait")
			l.wantError(c.Get(l.ctx, "foo").Err(), "MOVED")
			if got := l.client().Get(l.ctx, "foo").Val(); got != "10" || l.writesLost() != 3 {
				t.Errorf("foo is %s and the events count %d lost writes, want 10 and 3", got, l.writesLost())
			}
		})
	}
}

func TestAShortPartitionLosesNothing(t *testing.T) {
	l := newLab(t)
	c := l.direct("key:foo")
	l.run("clock pause", "partition key:foo")
	l.must(c.Set(l.ctx, "foo", "bar", 0).Err())
	if acks := c.Wait(l.ctx, 1, 50*time.Millisecond).Val(); acks != 0 {
		t.Errorf("%d replicas acknowledged across the partition", acks)
	}
	syncs := len(l.events(event.Synced))
	l.run("heal")
	if acks := c.Wait(l.ctx, 1, 0).Val(); acks != 1 || len(l.events(event.Synced)) != syncs {
		t.Errorf("%d replicas acknowledged, want 1 over the link that it had", acks)
	}
}

func TestANodeCutOneWayHearsThatItIsReplaced(t *testing.T) {
	l := newLab(t)
	old := l.port("key:foo")
	c := l.direct(old)
	l.run("partition "+old+" --one-way", "wait demoted")
	if err := c.Get(l.ctx, "foo").Err(); !strings.HasPrefix(err.Error(), "MOVED") && !strings.HasPrefix(err.Error(), "CLUSTERDOWN") {
		t.Errorf("the old primary says %v", err)
	}
	l.run("heal", "wait")
}

func TestAPausedPrimaryIsReplacedAndThenRedirectsItsClients(t *testing.T) {
	l := newLab(t)
	old := l.port("key:foo")
	c := l.direct(old)
	l.run("pause " + old)
	answer := l.post(l.dial(old), "GET foo")
	l.run("wait promoted")
	l.wantNoAnswer(answer)
	l.run("resume", "wait")
	l.wantError(c.Get(l.ctx, "foo").Err(), "MOVED 12182 "+l.node("key:foo").Addr)
}

func TestClientsCutOffGetNoAnswer(t *testing.T) {
	l := newLab(t)
	old, other := l.dial("key:foo"), l.direct("key:hello")
	l.awaitAnswer(l.post(old, "PING"), "PONG")
	l.run("clock pause", "partition key:foo --clients")
	answers := []<-chan string{l.post(old, "GET foo"), l.post(l.dial("key:foo"), "GET foo")}
	l.must(other.Ping(l.ctx).Err())
	// Only a request that is held until the heal can see this.
	send(t, l.s, "key:foo", "SET", "foo", "later")
	for _, answer := range answers {
		l.wantNoAnswer(answer)
	}
	l.run("heal")
	for _, answer := range answers {
		l.awaitAnswer(answer, "later")
	}
}

func TestALostReplyLeavesItsWriteApplied(t *testing.T) {
	l := newLab(t)
	conn := l.dial("key:foo")
	l.awaitAnswer(l.post(conn, "PING"), "PONG")
	l.run("clock pause", "partition key:foo --clients --one-way")
	answer := l.post(conn, "INCR foo")
	l.until("the write is applied", func() bool { return l.node("key:foo").Keys == 1 })
	send(t, l.s, "key:foo", "PING") // in a later turn than the one that has replied
	l.awaitAnswer(l.post(l.dial("key:hello"), "PING"), "PONG")
	l.wantNoAnswer(answer)
	l.run("heal")
	l.awaitAnswer(answer, "1")
}

func TestDelayedRepliesComeLate(t *testing.T) {
	l := newLab(t)
	c := l.direct("1")
	l.run("delay 1 1h --on clients", "delay 1 60ms --jitter 10ms --on clients")
	start := time.Now()
	l.must(c.Ping(l.ctx).Err())
	if took := time.Since(start); took < 50*time.Millisecond {
		t.Errorf("the reply came after %v", took)
	}
}

func TestDelayedReplicationGivesStaleReads(t *testing.T) {
	l := newLab(t)
	primary, replica := l.direct("key:foo"), l.direct("replica-of:key:foo")
	l.must(replica.Do(l.ctx, "READONLY").Err())
	l.run("clock pause", "delay key:foo 1h --on replication")
	l.must(primary.Set(l.ctx, "foo", "bar", 0).Err())
	if acks := primary.Wait(l.ctx, 1, 50*time.Millisecond).Val(); acks != 0 || !errors.Is(replica.Get(l.ctx, "foo").Err(), testclient.ErrNil) {
		t.Errorf("the replica has the write already (%d acknowledgements)", acks)
	}
	l.run("heal")
	l.until("the replica has the write", func() bool { return replica.Get(l.ctx, "foo").Val() == "bar" })
}

func TestABusDelayPastTheTimeoutLooksLikeAFailure(t *testing.T) {
	l := newLab(t)
	l.run("delay key:foo 300ms --on bus")
	if l.elapse(6 * time.Second); len(l.events(event.PFail)) > 0 {
		t.Fatal("a node that is a little slow was suspected")
	}
	l.run("delay key:foo 1m --on bus", "wait promoted")
}

func TestNoReplicaWinsWhileVotesAreDropped(t *testing.T) {
	l := newLab(t)
	c := l.direct("key:hello")
	l.run("drop auth-ack", "kill key:foo", "wait election-expired")
	l.wantError(c.Get(l.ctx, "hello").Err(), "CLUSTERDOWN")
	if votes, wins := len(l.events(event.VoteGranted)), len(l.events(event.Promoted)); votes < 2 || wins > 0 {
		t.Errorf("%d votes and %d promotions", votes, wins)
	}
	l.run("heal", "wait")
	l.must(l.client().Set(l.ctx, "foo", "bar", 0).Err())
}

func TestDropLosesItsShareOfOneNodesFrames(t *testing.T) {
	l := newLab(t)
	sender := l.node("1").Port
	// A cluster can be ready before it has every link, and a message skips a node that has none.
	l.until("the senders have all their links", func() bool {
		return strings.Count(send(t, l.s, "1", "CLUSTER", "NODES")+send(t, l.s, "2", "CLUSTER", "NODES"), " connected") == 2*6
	})
	l.run("drop publish 1 --rate 0.5")
	frames, err := l.s.FollowFrames(l.ctx)
	l.must(err)
	for _, c := range []*testclient.Client{l.direct("1"), l.direct("2")} {
		for range 100 {
			l.must(c.Do(l.ctx, "PUBLISH", "news", "hello").Err())
		}
	}
	dropped := 0
	for seen := 0; seen < 2*100*5; {
		switch f, open := <-frames; {
		case !open:
			t.Fatalf("saw only %d frames", seen)
		case f.Dropped && (f.Type != "publish" || f.From != sender):
			t.Fatalf("dropped %+v", f)
		case f.Dropped:
			seen, dropped = seen+1, dropped+1
		case f.Type == "publish":
			seen++
		}
	}
	if dropped < 150 || dropped > 350 {
		t.Errorf("dropped %d of 500", dropped)
	}
}

func TestDisconnectEndsABlockedRead(t *testing.T) {
	l := newLab(t)
	// A client library would hide whether the connection was reset or closed.
	conn := l.dial("key:foo")
	_, err := conn.Write([]byte("BLPOP foo 0\r\n"))
	l.must(err)
	c := l.direct("key:foo")
	l.until("it is blocked", func() bool { return strings.Contains(c.Info(l.ctx, "clients").Val(), "blocked_clients:1") })

	l.run("disconnect key:foo")
	_, err = conn.Read(make([]byte, 1))
	l.wantError(err, "reset")
	l.must(l.direct("key:foo").Set(l.ctx, "foo", "bar", 0).Err())
	if !l.status().Ready {
		t.Error("the cluster was disturbed")
	}
}

func TestFaultsCombineAndShowInStatus(t *testing.T) {
	l := newLab(t)
	p := l.node("1").Port
	l.run("clock pause", "partition 1,4 2 --one-way", "partition 1,4 2 --one-way", "partition 6 --clients",
		"delay 3 1s --on replication,bus", "delay 3 200ms --jitter 50ms --on bus,replication", "drop PONG 1 2 --rate 0.25")
	var got []string
	for _, f := range l.status().Faults {
		got = append(got, f.Text)
	}
	want := []string{
		fmt.Sprintf("partition %d,%d | %d | the rest: only what %[1]d,%[2]d sends is cut", p, p+3, p+1),
		fmt.Sprintf("partition %d | the rest: clients cannot reach %[1]d either", p+5),
		fmt.Sprintf("delay %d by 200ms ± 50ms on bus,replication", p+2),
		fmt.Sprintf("drop 25%% of pong frames from %d-%d", p, p+1),
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
	if first, second := l.node("1").CutFrom, l.node("2").CutFrom; !slices.Equal(first, []int{p + 1, p + 2, p + 4, p + 5}) || !slices.Equal(second, []int{p + 5}) {
		t.Errorf("the first node is cut from %v and the second from %v", first, second)
	}
	if l.run("heal", "heal"); len(l.status().Faults) > 0 || l.node("1").CutFrom != nil {
		t.Errorf("after heal: %+v", l.status().Faults)
	}
}

func TestAFaultTakesEveryNameOfANode(t *testing.T) {
	l := newLab(t)
	primary, replica := l.node("3"), l.node("6")
	l.run("clock pause")
	for name, want := range map[string]int{
		nameOf(primary): primary.Port, "3": primary.Port, primary.Addr: primary.Port, primary.ID: primary.Port, primary.ID[:12]: primary.Port,
		"key:foo": primary.Port, "slot:12182": primary.Port, "replica-of:key:foo": replica.Port,
	} {
		l.run("partition "+name, "delay "+name+" 1s", "drop ping "+name)
		faults := l.status().Faults
		if got := slices.Concat(faults[0].Groups[0], faults[1].Nodes, faults[2].Nodes); !slices.Equal(got, []int{want, want, want}) {
			t.Errorf("%s: the faults are %+v, want them all on %d", name, faults, want)
		}
		l.run("heal")
	}
}

func TestAFaultyActionSaysWhyAndDoesNothing(t *testing.T) {
	l := newLab(t)
	actions := len(l.events(event.Action))
	for action, want := range map[string]string{
		"partition 1,2 2":                     "is in two groups",
		"partition 1,2,3,4,5,6":               "nothing would be cut",
		"partition 1,,2":                      `no node is named ""`,
		"delay 1 soon":                        `"soon" is not a duration`,
		"delay 1 0s":                          "must be above 0",
		"delay 1 1s --on replicaton":          "did you mean replication?",
		"drop auth_ack":                       "did you mean auth-ack?",
		"drop ping --rate 50":                 "from 0 to 1",
		"drop ping --rate NaN":                "from 0 to 1",
		"drop ping --rate 0":                  "would lose nothing",
		"clock spede 2":                       "did you mean speed?",
		"clock speed":                         "needs a value",
		"clock speed 0":                       "from 0.001 to 10000",
		"clock pause 2":                       "unexpected argument",
		"clock skip -- -1h":                   "only goes forward",
		"clock skip 40000d":                   "at most 100 years",
		"reshard --count 1":                   "needs --to",
		"reshard --to 1":                      "say which slots",
		"reshard --to 1 --slots 9-1":          "not a range of slots",
		"reshard --to 1 --slots 16384":        "not a range of slots",
		"reshard --to 1 --slots a":            "such as 0-99,866",
		"reshard --to 1 --key a --count 2":    "leave out --from and --count",
		"reshard --to 1 --from 1 --count 2":   "is both",
		"reshard --to 1 --from 2 --count 9e9": "invalid argument",
		"reshard --to 1 --count 16384":        "there are only 10923",
		"reshard --to 4 --count 1":            "is a replica",
		"reshard --finish --to 1":             "alone",
		"add-node --replica-of 4":             "is a replica",
		"load --stop":                         "no load is running",
		"chaos --for 0s":                      "needs a time",
	} {
		if err := l.try(action); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", action, err, want)
		}
	}
	l.wantError(l.s.Kill(l.ctx), "name a node")
	l.wantError(l.s.Pause(l.ctx), "name a node")
	if done := l.events(event.Action)[actions:]; len(done) > 0 {
		t.Errorf("some were done: %v", done)
	}
}
