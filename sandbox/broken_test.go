package sandbox_test

import (
	"fmt"
	"net"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox"
)

// These run verbs on clusters that are broken, or that change under them.

func (l *lab) wantValue(key, want string) {
	l.Helper()
	if got := send(l.T, l.s, "key:"+key, "GET", key); got != want {
		l.Errorf("%s is %q, want %q", key, got, want)
	}
}

// problems returns the text of the status's problems.
func (l *lab) problems() (text string) {
	for _, p := range l.status().Problems {
		text += p.Text + "\n"
	}
	return text
}

func (l *lab) wantNothingOpen() {
	l.Helper()
	for _, n := range l.status().Nodes {
		if len(n.Migrating)+len(n.Importing) > 0 {
			l.Errorf("%d has %v and %v open", n.Port, n.Migrating, n.Importing)
		}
	}
}

// untilItWaits starts an action, and returns once it says that it is waiting on something.
func (l *lab) untilItWaits(action, cause string) <-chan error {
	l.Helper()
	said, ended := make(chan struct{}), make(chan error, 1)
	say := sync.OnceFunc(func() { close(said) })
	go func() {
		ended <- l.s.Run(l.ctx, strings.Fields(action), func(r sandbox.Report) {
			if r.Waiting && strings.Contains(r.Text, cause) {
				say()
			}
		})
	}()
	select {
	case <-said:
	case err := <-ended:
		l.Fatalf("%s ended with %v, and never said %q", action, err, cause)
	}
	return ended
}

func TestDelNodeKeepsTheShardOfANodeThatHasJustTakenOver(t *testing.T) {
	l := newLab(t, patient)
	l.run("reshard --slots 5000-5100 --to 2", "add-node", "reshard --slots 5000-5100 --to 7", "add-node --replica-of 7")
	send(t, l.s, "key:bar", "SET", "bar", "1")
	l.caughtUp()
	l.run("delay 8 300ms --on bus", "failover 8 --takeover --no-wait", "del-node 8", "heal", "wait")
	l.wantValue("bar", "1")
}

func TestDelNodeKeepsTheOnlyCopyOfAShard(t *testing.T) {
	l := newLab(t, patient)
	l.run("clock speed 1", "kill 1")
	l.wantError(l.try("del-node 4"), "may have the only copy")
	if n := l.node("4"); n.State != sandbox.Running {
		t.Errorf("it is %s", n.State)
	}
}

func TestANodeThatWasDownForgetsARemovedOne(t *testing.T) {
	l := newLab(t)
	removed := l.node("6").ID
	l.run("kill 5", "del-node 6", "revive", "wait")
	for _, n := range l.status().Nodes {
		if table := send(t, l.s, nameOf(n), "CLUSTER", "NODES"); strings.Contains(table, removed) {
			t.Errorf("%d lists it:\n%s", n.Port, table)
		}
	}
}

func TestAReshardIsEndedOnANodeThatWasDown(t *testing.T) {
	for _, down := range []string{"4", "6"} {
		for _, end := range []string{"--abort", "--finish"} {
			t.Run(down+end, func(t *testing.T) {
				l := newLab(t)
				l.run("reshard --key foo --to 1 --hold", "kill "+down, "reshard "+end, "revive", "wait", "failover "+down)
				l.wantNothingOpen()
				send(t, l.s, "key:foo", "SET", "{foo}new", "1")
			})
		}
	}
}

func TestOpenSlotsThatNoReshardAccountsForAreShownAndClosed(t *testing.T) {
	l := newLab(t)
	send(t, l.s, "3", "CLUSTER", "SETSLOT", "12182", "MIGRATING", l.node("1").ID)
	if want := l.port("3") + " has slot 12182 open, which no reshard accounts for: run reshard --finish\n"; l.problems() != want {
		t.Errorf("the problems are %q, want %q", l.problems(), want)
	}
	l.run("kill 6")
	l.until("the primary has no replica", func() bool {
		return strings.Contains(send(t, l.s, "3", "INFO", "replication"), "connected_slaves:0")
	})
	send(t, l.s, "3", "CLUSTER", "SETSLOT", "12182", "STABLE")
	l.run("revive", "wait")
	if !strings.HasPrefix(l.problems(), l.port("6")+" has slot 12182 open") {
		t.Errorf("the problems are %q", l.problems())
	}
	l.run("reshard --finish")
	l.wantNothingOpen()
}

func TestKeysThatNoClientCanReachAreShown(t *testing.T) {
	l := newLab(t)
	send(t, l.s, "1", "CLUSTER", "SETSLOT", "12182", "IMPORTING", l.node("3").ID)
	send(t, l.s, "1", "ASKING")
	send(t, l.s, "1", "SET", "foo", "stray")
	send(t, l.s, "1", "CLUSTER", "SETSLOT", "12182", "STABLE")
	if want := l.port("1") + " holds 1 key in slot 12182"; !strings.HasPrefix(l.problems(), want) {
		t.Errorf("the problems are %q, want %q", l.problems(), want)
	}
}

func TestALoadInWhichEveryRequestFailsIsAFailure(t *testing.T) {
	l := newLab(t, patient)
	for _, name := range []string{"1", "2", "3"} {
		send(t, l.s, name, "CLUSTER", "FLUSHSLOTS")
	}
	l.run("load --no-wait")
	l.until("requests have failed", func() bool { return l.status().Load.WriteErrors > 0 })
	l.wantError(l.try("load --stop"), "every request failed, the last with: CLUSTERDOWN")
}

func TestAWaitThatTheUserHoldsUpSaysSoAndGoesOn(t *testing.T) {
	for name, test := range map[string]struct{ hold, action, cause, release string }{
		"paused clock":   {"clock pause", "failover 4", "has not been promoted, and the clock is paused", "clock resume"},
		"lost frames":    {"drop meet", "add-node", "a fault is in force until heal: drop meet frames", "heal"},
		"paused replica": {"pause 4", "reshard --key foo --to 1", "has not answered CLUSTER SETSLOT, and ", "resume"},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			l.run(test.hold)
			ended := l.untilItWaits(test.action, test.cause)
			l.run(test.release)
			l.must(<-ended)
		})
	}
}

func TestNoWaitDoesNotReturnBeforeTheVerbHasBegun(t *testing.T) {
	l := newLab(t, patient)
	l.run("partition 1", "failover 4 --takeover")
	waits := 0
	err := l.s.Run(l.ctx, strings.Fields("reshard --key foo --to 1 --no-wait"), func(r sandbox.Report) {
		if waits++; waits == 2 && r.Waiting {
			_ = l.s.Heal(l.ctx)
		}
	})
	l.wantError(err, "is a replica: name a primary")
}

func TestFailoverStraightAfterARestart(t *testing.T) {
	l := newLab(t, patient)
	for _, heir := range []string{"4", "1", "4", "1"} {
		l.run("restart "+heir, "failover "+heir)
	}
}

func TestAnIDThatNoNodeHasIsNoGuest(t *testing.T) {
	l := newLab(t)
	old := l.node("4").ID
	send(t, l.s, "4", "CLUSTER", "RESET", "HARD")
	l.run("wait", "add-node")
	if guests := l.status().Guests; len(guests) > 0 || !strings.Contains(l.problems(), "cluster forget "+old) {
		t.Errorf("the guests are %+v, and the problems %q", guests, l.problems())
	}
}

func TestABusyNodeHoldsUpNoVerb(t *testing.T) {
	for _, end := range []string{"kill 1", "restart 1", "stop"} {
		t.Run(end, func(t *testing.T) {
			l := newLab(t, patient, sandbox.WithDir(newDir(t)))
			l.run("clock speed 1")
			send(t, l.s, "1", "SET", "{bar}"+strings.Repeat("a", 400_000), "kept")
			var keys sync.WaitGroup
			defer keys.Wait()
			keys.Go(func() { _, _ = l.s.Do(l.ctx, "1", "KEYS", "*"+strings.Repeat("a", 20_000)+"b") })
			l.until("it is busy", func() bool { return l.node("1").Busy })
			l.wantError(l.try("wait --timeout 1ms"), "is busy with one command")
			if end == "stop" {
				l.must(l.s.Stop(l.ctx))
				return
			}
			l.run(end, "revive")
			if n := l.node("1"); n.Busy || n.Keys != 1 {
				t.Errorf("it comes back as %+v", n)
			}
		})
	}
}

func TestEveryVerbWorksOnAHardenedCluster(t *testing.T) {
	const users = "user default off\nuser orders on >orders-secret ~* &* +@all -@admin -@dangerous\nuser follower on >follower-secret +psync +replconf +ping\n"
	const replicas = "masteruser follower\nmasterauth follower-secret\n"
	for name, config := range map[string]string{
		"users":             users + replicas,
		"an ACL file":       "aclfile users.acl\n" + replicas,
		"renamed commands":  "requirepass secret\nrename-command MIGRATE \"\"\nrename-command CLUSTER hidden\nrename-command CONFIG \"\"\n",
		"a password, later": "",
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			writeFile(t, filepath.Join(dir, "users.acl"), users)
			l := newLab(t, sandbox.WithConfig(filepath.Join(dir, "valkey.conf"), []byte(config)))
			for i := 0; config == "" && i < 6; i++ {
				send(t, l.s, fmt.Sprint(i+1), "CONFIG", "SET", "requirepass", "secret")
			}
			send(t, l.s, "key:foo", "SET", "foo", "1")
			l.run("reshard --key foo --to 1", "failover 1", "add-node", "reshard --key foo --to 7", "add-node --replica-of 2",
				"del-node 7", "load --for 50ms", "export "+newDir(t), "restart 1", "wait")
			l.wantValue("foo", "1")

			conn, err := net.Dial("tcp", l.node("2").Addr)
			l.must(err)
			stranger := node.NewClient(conn)
			defer stranger.Close()
			_, err = stranger.Do(l.ctx, "GET", "foo")
			l.wantError(err, "NOAUTH")
		})
	}
}

func TestAClusterWhoseReplicasCannotLogInFailsToStart(t *testing.T) {
	t.Parallel()
	_, err := sandbox.Start(bounded(t), sandbox.WithConfig("valkey.conf", []byte("user default off\n")))
	wantError(t, err, "NOAUTH", "masteruser")
}

func TestOneNodeAnnouncesItsHost(t *testing.T) {
	l := newLab(t, sandbox.WithNodes(1), sandbox.WithReplicas(0), sandbox.WithAnnounce("127.0.0.1"))
	reply, err := l.s.Do(l.ctx, "1", "CLUSTER", "SLOTS")
	l.must(err)
	if host := reply.Items[0].Items[2].Items[0].Text; host != "127.0.0.1" {
		t.Errorf("it names %q", host)
	}
}
