package sandbox_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// The windows are measured in protocol time, which is sped up. docs/pace.md has Valkey's.

// protocolTimeOf returns when a node first had an event of a kind since the last action.
func protocolTimeOf(t *testing.T, s *sandbox.Sandbox, kind event.Kind) time.Time {
	t.Helper()
	e, err := s.WaitEvent(bounded(t), kind)
	noError(t, err)
	return e.Time
}

// slotsAs returns the ports in a node's CLUSTER SLOTS.
func slotsAs(t *testing.T, s *sandbox.Sandbox, name string) (ports []int) {
	t.Helper()
	reply, err := s.Do(bounded(t), name, "CLUSTER", "SLOTS")
	noError(t, err)
	for _, slots := range reply.Items {
		for _, n := range slots.Items[2:] {
			ports = append(ports, int(n.Items[1].Int))
		}
	}
	return ports
}

func wantWindow(t *testing.T, what string, got, least, most time.Duration) {
	t.Helper()
	if got < least || got > most {
		t.Errorf("%s lasts %v, want from %v to %v", what, got, least, most)
	}
}

func TestAtTheRealPaceANewReplicaWaitsForItsSyncAndForAPing(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		pace                  sandbox.Pace
		leastWait, mostWait   time.Duration
		listedNoSoonerThanAge time.Duration
	}{
		{sandbox.PaceQuick, 0, 4 * time.Second, 0},
		{sandbox.PaceReal, 5 * time.Second, 7 * time.Second, 10 * time.Second},
	} {
		t.Run(string(c.pace), func(t *testing.T) {
			t.Parallel()
			born := time.Now() // Protocol time starts from the wall's.
			s := sandboxtest.Start(t, sandbox.WithNodes(3), sandbox.WithReplicas(0), sandbox.WithPace(c.pace))
			if c.pace == sandbox.PaceReal {
				noError(t, s.SetClockSpeed(t.Context(), 20))
			}
			port, err := s.AddReplica(bounded(t), "1")
			noError(t, err)
			if !slices.Contains(slotsAs(t, s, "2"), port) {
				t.Error("the cluster is ready, and the replica is not listed")
			}
			if age := statusOf(t, s).Clock.Now.Sub(born); age < c.listedNoSoonerThanAge {
				t.Errorf("the replica is listed when its idle primary is %v old, before its first ping", age)
			}
			waited := protocolTimeOf(t, s, event.FullSyncStarted).Sub(protocolTimeOf(t, s, event.Following))
			wantWindow(t, "the wait for a first sync", waited, c.leastWait, c.mostWait)
		})
	}
}

func TestAtTheRealPaceAWholeRestartHasItsStartupDelay(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t, sandbox.WithPace(sandbox.PaceReal), sandbox.WithNodes(3), sandbox.WithReplicas(0))
	noError(t, s.SetClockSpeed(t.Context(), 5))
	noError(t, s.Restart(bounded(t)))
	events, err := s.Events(t.Context(), 0)
	noError(t, err)
	latest := map[event.Kind]time.Time{}
	for _, e := range events {
		if e.Node == find(t, s, "1").Port {
			latest[e.Kind] = e.Time
		}
	}
	wantWindow(t, "CLUSTERDOWN", latest[event.StateChanged].Sub(latest[event.Started]), 1900*time.Millisecond, 2500*time.Millisecond)
}

func TestAtTheRealPaceOnlyAHeartbeatTellsOfAnOldPrimary(t *testing.T) {
	t.Parallel()
	// No heartbeat is due for five minutes. The protocol's own tests measure the window.
	s := sandboxtest.Start(t, sandbox.WithPace(sandbox.PaceReal), sandbox.WithNodeTimeout(10*time.Minute))
	for _, n := range statusOf(t, s).Nodes {
		send(t, s, nameOf(n), "DEBUG", "DISABLE-CLUSTER-RANDOM-PING", "1")
	}
	old := find(t, s, "1").Port
	send(t, s, "replica-of:1", "CLUSTER", "FAILOVER")
	protocolTimeOf(t, s, event.Demoted)
	testkit.Until(t, "four primaries", func() bool { return strings.Count(send(t, s, "2", "CLUSTER", "NODES"), "master") == 4 })
	if slots := slotsAs(t, s, "2"); slices.Contains(slots, old) {
		t.Errorf("the old primary is listed already: %v", slots)
	}
	noError(t, s.SetClockSpeed(t.Context(), 2000))
	noError(t, s.WaitReady(bounded(t)))
}

func TestASavedClusterRemembersItsPaceAndStartsWithoutIt(t *testing.T) {
	t.Parallel()
	dir, _ := savedSample(t, sandbox.WithPace(sandbox.PaceReal))
	s := sandboxtest.Start(t, sandbox.WithDir(dir))
	if got := directClient(t, s.Addrs()[0]).ConfigGet(t.Context(), "repl-diskless-sync-delay").Val(); got["repl-diskless-sync-delay"] != "5" {
		t.Errorf("the directive is %v", got)
	}
	events, err := s.Events(t.Context(), 0)
	noError(t, err)
	wantWindow(t, "the start", events[len(events)-1].Time.Sub(events[0].Time), 0, 4*time.Second)
	_, err = sandbox.Start(t.Context(), sandbox.WithPace("slow"))
	wantError(t, err, "quick or real")
}

func TestReviveMakesALoadLast(t *testing.T) {
	t.Parallel()
	s, ctx := sandboxtest.Start(t, sandbox.WithNodes(3), sandbox.WithReplicas(0), sandbox.WithNodeTimeout(time.Minute)), bounded(t)
	writeSample(t, clusterClient(t, s))
	owner := find(t, s, "key:foo")
	noError(t, s.PauseClock(ctx))
	for range 2 { // The first load ends in a crash.
		noError(t, s.Kill(ctx, nameOf(owner)))
		said, err := output(t, s, "revive --loading 3s")
		noError(t, err)
		if n := find(t, s, nameOf(owner)); !n.Loading || n.State != sandbox.Running || n.ID != owner.ID || !strings.Contains(said, "is loading") {
			t.Fatalf("revive says %q, and the node is %+v", said, n)
		}
	}
	began := statusOf(t, s).Clock.Now
	wantError(t, directClient(t, owner.Addr).Get(ctx, "foo").Err(), "LOADING")
	if slots, status := slotsAs(t, s, nameOf(owner)), statusOf(t, s); len(slots) != 3 || status.Ready {
		t.Errorf("the node lists %v, and ready is %t", slots, status.Ready)
	}
	noError(t, s.SetClockSpeed(ctx, 100))
	noError(t, s.ResumeClock(ctx))
	noError(t, s.WaitReady(ctx))
	wantWindow(t, "the load", protocolTimeOf(t, s, event.Started).Sub(began), 3*time.Second, 3500*time.Millisecond)
	checkSample(t, clusterClient(t, s))
}
