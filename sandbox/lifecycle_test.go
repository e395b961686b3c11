package sandbox_test

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// identities returns what must last through a stop.
func identities(status sandbox.Status) (lines []string) {
	for _, n := range status.Nodes {
		lines = append(lines, fmt.Sprintln(n.Port, n.ID, n.Role, n.Slots, n.CurrentEpoch))
	}
	return lines
}

// saved leaves a stopped three-node cluster in a new directory.
func saved(t *testing.T, options ...sandbox.Option) (dir string, port int) {
	dir, port = newDir(t), quietPort(t)
	options = append(options, sandbox.WithDir(dir), sandbox.WithPort(port), sandbox.WithNodes(3), sandbox.WithReplicas(0), patient)
	noError(t, sandboxtest.Start(t, options...).Stop(t.Context()))
	return dir, port
}

func TestStopThenStartKeepsTheCluster(t *testing.T) {
	t.Parallel()
	dir := newDir(t)
	s := sandboxtest.Start(t, sandbox.WithDir(dir), sandbox.WithPort(quietPort(t)), sandbox.WithNodes(8), patient)
	writeSample(t, clusterClient(t, s))
	noError(t, s.Failover(bounded(t), "key:foo"))
	before := statusOf(t, s)
	noError(t, s.Stop(t.Context()))
	noError(t, s.Stop(t.Context()))
	if _, err := s.Status(t.Context()); !errors.Is(err, sandbox.ErrNotRunning) {
		t.Errorf("status of a stopped sandbox: %v", err)
	}

	s = sandboxtest.Start(t, sandbox.WithDir(dir))
	after := statusOf(t, s)
	if diff := cmp.Diff(identities(before), identities(after)); diff != "" {
		t.Error(diff)
	}
	if after.NodeTimeoutMillis != 60_000 {
		t.Errorf("the node timeout is now %d ms", after.NodeTimeoutMillis)
	}
	checkSample(t, clusterClient(t, s))
}

func TestContradictingTheSavedShapeNamesClean(t *testing.T) {
	t.Parallel()
	dir, port := saved(t)
	before := filesIn(t, dir)
	for has, option := range map[string]sandbox.Option{
		"3 nodes, not 6":                     sandbox.WithNodes(6),
		"0 replicas for each primary, not 1": sandbox.WithReplicas(1),
		fmt.Sprintf("%d, not 7000", port):    sandbox.WithPort(7000),
		"not TLS":                            sandbox.WithTLS(),
	} {
		_, err := sandbox.Start(bounded(t), sandbox.WithDir(dir), option)
		wantError(t, err, has, "clean")
	}
	if diff := cmp.Diff(before, filesIn(t, dir)); diff != "" {
		t.Error(diff)
	}
}

func TestAdoptsADirectoryThatServersLeft(t *testing.T) {
	t.Parallel()
	dir, port := saved(t)
	noError(t, os.Remove(filepath.Join(dir, "sandbox.json")))
	status := statusOf(t, sandboxtest.Start(t, sandbox.WithDir(dir), patient))
	if len(status.Nodes) != 3 || status.Nodes[0].Port != port {
		t.Errorf("it resumed %v", identities(status))
	}
}

func TestBadOptionsStartNothing(t *testing.T) {
	t.Parallel()
	for want, options := range map[string][]sandbox.Option{
		"from 1 to 1000 nodes": {sandbox.WithNodes(0)},
		"replicas, not -1":     {sandbox.WithReplicas(-1)},
		"that takes 3 nodes":   {sandbox.WithNodes(2), sandbox.WithReplicas(2)},
		"do not fit":           {sandbox.WithPort(60000)},
		"1ms or more":          {sandbox.WithNodeTimeout(0)},
		"tcp, memory or auto":  {sandbox.WithLinks("udp")},
		"give an IP address":   {sandbox.WithBind("nowhere")},
		"protected-mode=no":    {sandbox.WithBind("0.0.0.0")},
		"cluster-announce":     {sandbox.WithAnnounce("no such host")},
		"maxmemory-policy":     {sandbox.WithDirective("maxmemory-polcy", "noeviction")},
		"my.conf":              {sandbox.WithConfig("my.conf", []byte("appendfsync sometimes\n"))},
	} {
		dir := newDir(t)
		_, err := sandbox.Start(bounded(t), append([]sandbox.Option{sandbox.WithDir(dir), sandbox.WithPort(0)}, options...)...)
		wantError(t, err, want)
		if _, err := os.Stat(dir); err == nil {
			t.Errorf("%s: it left %v", want, filesIn(t, dir))
		}
	}
}

func TestFailedStartFreesEverything(t *testing.T) {
	t.Parallel()
	dir, port := newDir(t), quietPort(t)
	options := []sandbox.Option{sandbox.WithDir(dir), sandbox.WithPort(port), patient}

	busy, err := net.Listen("tcp4", fmt.Sprint("127.0.0.1:", port+4))
	noError(t, err)
	_, err = sandbox.Start(bounded(t), options...)
	wantError(t, err, fmt.Sprint("port ", port+4), "in use")
	noError(t, busy.Close())

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := sandbox.Start(cancelled, options...); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled start returned %v", err)
	}
	if left := filesIn(t, dir); left != nil {
		t.Errorf("it left %v", left)
	}
	sandboxtest.Start(t, options...)
}

func TestDamagedFileIsNamedAndLeftAlone(t *testing.T) {
	t.Parallel()
	dir, port := saved(t)
	for name, text := range map[string]string{
		fmt.Sprintf("nodes-%d.conf", port+1): "not a table\n",
		"sandbox.json":                       `{"version": 99}`,
	} {
		path := filepath.Join(dir, name)
		good, err := os.ReadFile(path)
		noError(t, err)
		noError(t, os.WriteFile(path, []byte(text), 0o600))
		_, err = sandbox.Start(bounded(t), sandbox.WithDir(dir))
		wantError(t, err, name)
		if now, _ := os.ReadFile(path); string(now) != text {
			t.Errorf("%s now holds %q", name, now)
		}
		noError(t, os.WriteFile(path, good, 0o600))
	}
	sandboxtest.Start(t, sandbox.WithDir(dir))
}

func TestOneSandboxForEachDirectory(t *testing.T) {
	t.Parallel()
	dir := newDir(t)
	s := sandboxtest.Start(t, sandbox.WithDir(dir), sandbox.WithAPI(), sandbox.WithNodes(1), sandbox.Unformed())
	_, second := sandbox.Start(bounded(t), sandbox.WithDir(dir))
	for _, err := range []error{second, sandbox.Clean(dir), sandbox.CleanLogs(dir), sandbox.Export(dir, newDir(t))} {
		if !errors.Is(err, sandbox.ErrRunning) {
			t.Errorf("got %v, want ErrRunning", err)
		}
	}
	wantError(t, second, fmt.Sprint("pid ", os.Getpid()))
	send(t, s, "1", "PING")
}

func TestFilesLeftByACrashHeal(t *testing.T) {
	t.Parallel()
	dir := newDir(t)
	s := sandboxtest.Start(t, sandbox.WithDir(dir), sandbox.WithPort(quietPort(t)), sandbox.WithAPI(), sandbox.WithNodes(1), sandbox.Unformed())
	control, err := os.ReadFile(filepath.Join(dir, "control.json"))
	noError(t, err)
	noError(t, s.Stop(t.Context()))
	noError(t, os.WriteFile(filepath.Join(dir, "sandbox.lock"), nil, 0o600))

	for _, left := range [][]byte{control, control[:10]} {
		noError(t, os.WriteFile(filepath.Join(dir, "control.json"), left, 0o600))
		if _, err := sandbox.Open(t.Context(), dir); !errors.Is(err, sandbox.ErrNotRunning) {
			t.Errorf("Open returned %v", err)
		}
	}
	sandboxtest.Start(t, sandbox.WithDir(dir), sandbox.Unformed())
}

func TestCleanRemovesOnlyWhatTheSandboxMade(t *testing.T) {
	t.Parallel()
	dir, port := saved(t)
	theirs := []string{"7000.log", "dump.rdb", "notes.txt"}
	halfWritten := []string{fmt.Sprintf("nodes-%d.conf.tmp", port), fmt.Sprintf("temp-background-dump-%d.rdb", port)}
	for _, name := range slices.Concat(theirs, halfWritten) {
		noError(t, os.WriteFile(filepath.Join(dir, name), nil, 0o600))
	}
	logs, err := sandbox.LogFiles(dir)
	noError(t, err)
	if text, _ := os.ReadFile(logs[port]); !strings.Contains(string(text), "Ready to accept connections") {
		t.Errorf("the log holds %q", text)
	}

	noError(t, sandbox.CleanLogs(dir))
	left := filesIn(t, dir)
	if slices.Contains(left, fmt.Sprint(port, ".log")) || !slices.Contains(left, fmt.Sprint("appendonlydir-", port)) {
		t.Errorf("CleanLogs left %v", left)
	}
	for range 2 {
		noError(t, sandbox.Clean(dir))
		if diff := cmp.Diff(theirs, filesIn(t, dir)); diff != "" {
			t.Error(diff)
		}
	}

	dir, _ = saved(t)
	for range 2 {
		noError(t, sandbox.Clean(dir))
		if _, err := os.Stat(dir); err == nil {
			t.Error("the empty directory that it made is still there")
		}
	}
}
