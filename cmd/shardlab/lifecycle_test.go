package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/shardlab/shardlab/node/testdata/testclient"
	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox"
)

func TestReadyTheMomentUpReturns(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	rounds := 10
	if *full || testkit.InCI() {
		rounds = 50
	}
	for range rounds {
		var first, last int
		out := l.run("up", "-d", "--port", "0")
		if _, err := fmt.Sscanf(out, "Ready: 3 primaries and 3 replicas on 127.0.0.1:%d-%d", &first, &last); err != nil {
			t.Fatalf("%v in %q", err, out)
		}
		var firstMap []testclient.SlotRange
		for port := first; port <= last; port++ {
			client := l.nodeClient(fmt.Sprint("127.0.0.1:", port))
			slots := checkReady(t, client)
			if firstMap == nil {
				firstMap = slots
			} else if diff := cmp.Diff(firstMap, slots); diff != "" {
				t.Fatalf("%d and %d have different slot maps:\n%s", first, port, diff)
			}
			client.Close()
		}
		l.run("stop")
		l.run("clean")
	}
}

// checkReady asks a node of a default cluster once, and returns its slot map.
func checkReady(t *testing.T, client *testclient.Client) []testclient.SlotRange {
	t.Helper()
	ctx, addr := t.Context(), client.Addr()
	if info, err := client.Text(ctx, "CLUSTER", "INFO").Result(); !strings.Contains(info, "cluster_state:ok") {
		t.Fatalf("%s: %v\n%s", addr, err, info)
	}
	slots, err := client.ClusterSlots(ctx).Result()
	if len(slots) != 3 {
		t.Fatalf("%s lists %v, %v", addr, slots, err)
	}
	keyOfShard := []string{"b", "c", "a"}
	for i, shard := range slots {
		switch {
		case len(shard.Nodes) != 2:
			t.Fatalf("%s lists %v", addr, shard)
		case shard.Nodes[0].Addr == addr:
			if err := client.Set(ctx, keyOfShard[i], 1, 0).Err(); err != nil {
				t.Fatalf("%s: %v", addr, err)
			}
		case shard.Nodes[1].Addr == addr:
			if info, err := client.Info(ctx, "replication").Result(); !strings.Contains(info, "master_link_status:up") {
				t.Fatalf("%s: %v\n%s", addr, err, info)
			}
		}
	}
	shards, err := client.Health(ctx).Result()
	if strings.Count(fmt.Sprint(shards), ":online") != 6 {
		t.Fatalf("%s has the shards %v, %v", addr, shards, err)
	}
	return slots
}

// identities returns what a cluster must remember of its nodes.
func identities(status sandbox.Status) []string {
	lines := []string{fmt.Sprint("currentEpoch ", status.CurrentEpoch)}
	for _, n := range status.Nodes {
		lines = append(lines, fmt.Sprint(n.Port, " ", n.ID, " ", roleOf(n.ReplicaOf), " epoch ", n.ConfigEpoch, " ", n.Slots))
	}
	return lines
}

func TestStopAndStartKeepIDsEpochsAndData(t *testing.T) {
	t.Parallel()
	l := keptLab(t, "--node-timeout", "15s")
	l.run("failover", "key:foo")
	l.run("wait")
	counters := startCounters(t, l.clusterClient(), 100)
	counters.awaitMore(300)
	counters.stop()
	before := identities(l.status())

	l.run("stop")
	l.run("start")

	if diff := cmp.Diff(before, identities(l.status())); diff != "" {
		t.Errorf("the nodes changed:\n%s", diff)
	}
	counters.checkExact(l.clusterClient())
}

func TestKillingTheProcessLosesNoAcknowledgedWrite(t *testing.T) {
	t.Parallel()
	l := keptLab(t, "--node-timeout", "15s")
	before := l.status()
	counters := startCounters(t, l.clusterClient(), 100)
	counters.awaitMore(500)

	signalProcess(t, before.PID, os.Kill)
	counters.stop()
	testkit.Eventually(t, func() error {
		// It leaves its lock and its address behind, which must not pass for a sandbox.
		if _, err := l.try("status"); err == nil || !strings.Contains(err.Error(), "no sandbox is running") {
			return fmt.Errorf("status gives %w", err)
		}
		return nil
	})
	l.run("up", "-d")

	if diff := cmp.Diff(identities(before), identities(l.status())); diff != "" {
		t.Errorf("the nodes changed:\n%s", diff)
	}
	counters.checkNoneLost(l.clusterClient())
}

func signalProcess(t *testing.T, pid int, sig os.Signal) {
	t.Helper()
	process, err := os.FindProcess(pid)
	if err == nil {
		err = process.Signal(sig)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// follow starts shardlab, and returns a function that reads its output up to a
// line with the given text.
func (l *lab) follow(args ...string) (cmd *exec.Cmd, readTo func(text string) string) {
	l.t.Helper()
	cmd = l.command(args...)
	cmd.Env = append(os.Environ(), "TMPDIR="+l.dir)
	pipe, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		l.t.Fatal(err)
	}
	lines := bufio.NewScanner(pipe)
	return cmd, func(text string) string {
		l.t.Helper()
		for lines.Scan() {
			if strings.Contains(lines.Text(), text) {
				return lines.Text()
			}
		}
		l.t.Fatalf("the output ended without %q", text)
		return ""
	}
}

func TestUpPrintsEventsUntilASignal(t *testing.T) {
	t.Parallel()
	needUnix(t)
	l := newLab(t)
	up, readTo := l.follow("up", "--port", "0")
	readTo("Ready")
	l.run("kill", "4")
	readTo("stopped")

	signalProcess(t, up.Process.Pid, syscall.SIGTERM)
	if err := up.Wait(); err != nil {
		t.Error(err)
	}
	if _, err := l.try("status"); err == nil {
		t.Error("the sandbox outlived up")
	}
}

// A test runner that hands a pipe down waits for its end, and so would hang on a
// daemon that kept it.
func TestDetachedSandboxKeepsNoInheritedPipe(t *testing.T) {
	t.Parallel()
	needUnix(t)
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	up := newLab(t).command("up", "-d", "--port", "0", "--nodes", "1", "--replicas", "0")
	up.ExtraFiles = []*os.File{w, w}
	if err := errors.Join(up.Run(), w.Close(), r.SetReadDeadline(time.Now().Add(patience))); err != nil {
		t.Fatal(err)
	}
	if _, err := io.ReadAll(r); err != nil {
		t.Error(err)
	}
}
