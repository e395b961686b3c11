package sandbox_test

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/testdata/testclient"
	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// runServer runs a real server in a directory until the test ends.
func runServer(t *testing.T, dir string, args ...string) {
	t.Helper()
	var log strings.Builder
	server := exec.CommandContext(t.Context(), "redis-server", args...)
	server.Dir, server.Stdout, server.Stderr = dir, &log, &log
	noError(t, server.Start())
	t.Cleanup(func() {
		_ = server.Wait() // It has been killed.
		if t.Failed() {
			t.Log(log.String())
		}
	})
}

func TestExportBootsOnRealServers(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "redis-server")
	for name, stopFirst := range map[string]bool{"running, in memory": false, "stopped": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir, out := "", newDir(t)
			if stopFirst {
				dir = newDir(t)
			}
			s := sandboxtest.Start(t, sandbox.WithDir(dir), sandbox.WithPort(quietPort(t)), sandbox.WithPassword("se cret"), patient)
			options := testclient.Options{Addrs: s.Addrs(), Password: "se cret"}
			noError(t, s.Failover(bounded(t), "1"))
			if !stopFirst {
				send(t, s, "2", "CONFIG", "SET", "appendonly", "no")
			}
			writeSample(t, testclient.Cluster(t, options))
			status := statusOf(t, s)
			if stopFirst {
				noError(t, s.Stop(t.Context()))
				noError(t, sandbox.Export(dir, out))
			} else {
				noError(t, s.Export(t.Context(), out))
				wantError(t, s.Export(t.Context(), out), "is not empty")
				noError(t, s.Stop(t.Context()))
			}

			for _, n := range status.Nodes {
				runServer(t, filepath.Join(out, nameOf(n)), "valkey.conf")
			}
			for _, n := range status.Nodes {
				client := testclient.Direct(t, testclient.Options{Addrs: []string{n.Addr}, Password: "se cret"})
				testkit.Until(t, fmt.Sprint(n.Port, " serves as it did"), func() bool {
					return client.Text(t.Context(), "CLUSTER", "MYID").Val() == n.ID &&
						strings.Contains(client.Text(t.Context(), "CLUSTER", "INFO").Val(), "cluster_state:ok") &&
						strings.Contains(client.Info(t.Context(), "replication").Val(), "master_link_status:up") == (n.ReplicaOf != nil)
				})
			}
			checkSample(t, testclient.Cluster(t, options))
		})
	}
}

func TestReadyWithARealServerInTheCluster(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "redis-server")
	s := sandboxtest.Start(t, sandbox.WithNodes(3), sandbox.WithReplicas(0), sandbox.WithNodeTimeout(4*time.Second))
	ctx, port := bounded(t), quietPort(t)
	writeSample(t, clusterClient(t, s))
	runServer(t, t.TempDir(), "--port", strconv.Itoa(port), "--bind", "127.0.0.1", "--cluster-enabled", "yes",
		"--cluster-node-timeout", "4000", "--repl-diskless-sync-delay", "0", "--repl-ping-replica-period", "1")
	guest, primary := directClient(t, fmt.Sprint("127.0.0.1:", port)), find(t, s, "key:foo")
	testkit.Until(t, "it meets", func() bool { return guest.Do(ctx, "CLUSTER", "MEET", "127.0.0.1", nameOf(primary)).Err() == nil })
	testkit.Until(t, "it replicates", func() bool { return guest.Do(ctx, "CLUSTER", "REPLICATE", primary.ID).Err() == nil })
	// It asks for votes once, and only those whose pong it has had.
	linkedPrimary := regexp.MustCompile(`master - \d+ [1-9]\d* \d+ connected \d`)
	testkit.Until(t, "it is listed, and knows everyone", func() bool {
		guests := statusOf(t, s).Guests
		return len(guests) == 1 && guests[0].ReplicaOf != nil && len(linkedPrimary.FindAllString(guest.Text(ctx, "CLUSTER", "NODES").Val(), -1)) == 3
	})
	noError(t, s.WaitReady(ctx))

	noError(t, guest.Do(ctx, "CLUSTER", "FAILOVER").Err())
	testkit.Until(t, "it takes over", func() bool { return find(t, s, primary.ID).ReplicaOf != nil })
	noError(t, s.WaitReady(ctx))
	checkSample(t, clusterClient(t, s))
	if place, err := s.Key(ctx, "foo"); err != nil || place.Primary != port {
		t.Errorf("foo is at %+v, %v", place, err)
	}
	wantError(t, s.Kill(ctx, "key:foo"), "does not run")
}

func TestReadyAfterRedisCLIRemovesANode(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "redis-cli")
	s := sandboxtest.Start(t, patient)
	for _, args := range [][]string{{"check", s.Addrs()[0]}, {"del-node", s.Addrs()[0], find(t, s, "6").ID}} {
		if out, err := exec.CommandContext(bounded(t), "redis-cli", append([]string{"--cluster"}, args...)...).CombinedOutput(); err != nil {
			t.Fatalf("%v: %v\n%s", args, err, out)
		}
	}
	noError(t, s.WaitReady(bounded(t)))
}
