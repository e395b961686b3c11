package sandbox_test

import (
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

func TestWhileConcealedTheStatusStandsStill(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t)
	s.Backstage().Conceal(true)
	noError(t, s.Kill(bounded(t), "4"))
	truth, err := s.Backstage().Status()
	noError(t, err)
	views, err := s.Views(bounded(t))
	noError(t, err)
	if shown := find(t, s, "4").State; shown != sandbox.Running || len(views) != 6 || truth.Nodes[3].State != sandbox.Down {
		t.Errorf("it is %s and shown as %s, with %d views", truth.Nodes[3].State, shown, len(views))
	}
}

func TestASandboxInMemoryCanBeAnnounced(t *testing.T) {
	t.Parallel()
	dir, one := newDir(t), []sandbox.Option{sandbox.WithNodes(1), sandbox.WithReplicas(0), sandbox.WithAPI()}
	s := sandboxtest.Start(t, one...)
	noError(t, s.Backstage().Announce(dir))
	remote, err := sandbox.Open(bounded(t), dir)
	noError(t, err)
	defer remote.Close()
	if got := send(t, remote, "1", "CLUSTER", "MYID"); !strings.Contains(got, find(t, s, "1").ID) {
		t.Errorf("it reached the node %s", got)
	}
	if err := sandboxtest.Start(t, one...).Backstage().Announce(dir); !errors.Is(err, sandbox.ErrRunning) {
		t.Errorf("a second got %v", err)
	}
	noError(t, s.Stop(bounded(t)))
	if _, err := os.Stat(dir); !os.IsNotExist(err) {
		t.Errorf("the directory is left: %v", err)
	}
}

func TestANameStandsForAnID(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t)
	replica := find(t, s, "replica-of:1")
	do := func(args ...string) string {
		reply, err := s.Do(bounded(t), "2", args...)
		noError(t, err)
		return reply.String()
	}
	for _, name := range []string{"1", nameOf(find(t, s, "1")), "key:hello", find(t, s, "1").ID[:8]} {
		if got := do("cluster", "replicas", name); !strings.Contains(got, replica.ID) {
			t.Errorf("%s: got %s", name, got)
		}
	}
	if got := do("CLUSTER", "FORGET", "nobody"); !strings.Contains(got, "Unknown node nobody") {
		t.Errorf("got %s", got)
	}
	send(t, s, "4", "CLUSTER", "RESET", "HARD")
	if got := do("CLUSTER", "FORGET", replica.ID[:6]); got != "OK" {
		t.Errorf("the start of an ID that no node has: got %s", got)
	}
}

func TestOneLinkCanBeCut(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t)
	_, err := output(t, s, "partition 1 --link")
	wantError(t, err, "two ends")
	_, err = output(t, s, "partition 1 2 --link")
	noError(t, err)
	nodes := statusOf(t, s).Nodes
	want := map[int][]int{0: {nodes[1].Port}, 1: {nodes[0].Port}}
	for i, n := range nodes {
		if !slices.Equal(n.CutFrom, want[i]) {
			t.Errorf("%d is cut from %v", n.Port, n.CutFrom)
		}
	}
}
