package sandbox_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/shardlab/shardlab/node/testdata/testclient"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// checkReadyFromOutside asks each running node, as a client would, what being ready promises.
func checkReadyFromOutside(t *testing.T, s *sandbox.Sandbox) {
	t.Helper()
	ctx := t.Context()
	var running []sandbox.NodeStatus
	for _, n := range statusOf(t, s).Nodes {
		if n.State == sandbox.Running {
			running = append(running, n)
		}
	}
	for _, n := range running {
		client := directClient(t, n.Addr)
		if info := client.Text(ctx, "CLUSTER", "INFO").Val(); !strings.Contains(info, "cluster_state:ok") {
			t.Errorf("%d says %s", n.Port, info)
		}
		if info := client.Info(ctx, "replication").Val(); n.ReplicaOf != nil && !strings.Contains(info, "master_link_status:up") {
			t.Errorf("%d says %s", n.Port, info)
		}
		slots, err := client.ClusterSlots(ctx).Result()
		noError(t, err)
		health, err := client.Health(ctx).Result()
		noError(t, err)
		for _, other := range running {
			if !strings.Contains(fmt.Sprint(slots), other.ID) || health[other.ID] != "online" {
				t.Errorf("to %d, %d is %q, and the slots are %v", n.Port, other.Port, health[other.ID], slots)
			}
		}
	}
}

func TestStartReturnsReady(t *testing.T) {
	t.Parallel()
	for name, options := range map[string][]sandbox.Option{
		"default":         nil,
		"one node":        {sandbox.WithNodes(1), sandbox.WithReplicas(0)},
		"one shard":       {sandbox.WithNodes(3), sandbox.WithReplicas(2)},
		"a spare replica": {sandbox.WithNodes(7)},
		"links in memory": {sandbox.WithLinks(sandbox.LinksMemory)},
		"on disk":         {sandbox.WithDir(newDir(t))},
		"twenty nodes":    {sandbox.WithNodes(20)},
	} {
		t.Run(name, func(t *testing.T) {
			s := sandboxtest.Start(t, append(options, patient)...)
			checkReadyFromOutside(t, s)
			client := clusterClient(t, s)
			writeSample(t, client)
			checkSample(t, client)
		})
	}
}

func TestCreateFollowsItsPlan(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t, sandbox.Unformed(), patient)
	first := find(t, s, "1").Port
	want := fmt.Sprintf(`%d  primary  slots 0-5460 (5461)
%d  replica  of %[1]d
%[3]d  primary  slots 5461-10922 (5462)
%d  replica  of %[3]d
%[5]d  primary  slots 10923-16383 (5461)
%d  replica  of %[5]d
`, first, first+3, first+1, first+4, first+2, first+5)
	got, err := output(t, s, "create --dry-run")
	noError(t, err)
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if status := statusOf(t, s); status.Formed || status.Ready || !strings.Contains(status.NotReady, "create") {
		t.Errorf("before create: %+v", status)
	}

	noError(t, s.Create(bounded(t)))
	status := statusOf(t, s)
	for i, slots := range []string{"[0-5460]", "[5461-10922]", "[10923-16383]"} {
		primary, replica := status.Nodes[i], status.Nodes[i+3]
		if fmt.Sprint(primary.Slots) != slots || primary.ConfigEpoch != uint64(i+1) || *replica.ReplicaOf != primary.Port {
			t.Errorf("shard %d is %+v and %+v", i, primary, replica)
		}
	}
	if status.CurrentEpoch != 6 {
		t.Errorf("currentEpoch is %d, want 6", status.CurrentEpoch)
	}
	wantError(t, s.Create(bounded(t)), "already formed", "clean")
}

func TestShapeIsCheckedWhenTheClusterIsFormed(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t, sandbox.Unformed(), sandbox.WithNodes(1))
	wantError(t, s.Create(bounded(t)), "1 node cannot make a primary with 1 replica")
}

func TestClusterFormedByHandBecomesReady(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t, sandbox.Unformed(), sandbox.WithNodes(3), patient)
	send(t, s, "1", "CLUSTER", "ADDSLOTSRANGE", "0", "9999")
	send(t, s, "2", "CLUSTER", "ADDSLOTSRANGE", "10000", "16382")
	send(t, s, "1", "CLUSTER", "MEET", "127.0.0.1", nameOf(find(t, s, "2")))
	_, err := output(t, s, "wait --timeout 20ms")
	wantError(t, err, "timed out after 20ms", "no primary is known for")

	// The third node is left out, and must not stand in the way.
	send(t, s, "2", "CLUSTER", "ADDSLOTS", "16383")
	noError(t, s.WaitReady(bounded(t)))
	writeSample(t, testclient.Cluster(t, testclient.Options{Addrs: s.Addrs()[:2]}))
}

func BenchmarkStart(b *testing.B) {
	for _, nodes := range []int{6, 30, 100} {
		b.Run(fmt.Sprint(nodes, " nodes"), func(b *testing.B) {
			for b.Loop() {
				s, err := sandbox.Start(b.Context(), sandbox.WithNodes(nodes))
				if err != nil {
					b.Fatal(err)
				}
				b.StopTimer()
				if err := s.Stop(b.Context()); err != nil {
					b.Fatal(err)
				}
				b.StartTimer()
			}
		})
	}
}
