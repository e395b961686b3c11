package sandbox_test

import (
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// savedSample is saved with the sample's keys in it.
func savedSample(t *testing.T, options ...sandbox.Option) (dir string, port int) {
	t.Helper()
	dir, port = newDir(t), quietPort(t)
	s := sandboxtest.Start(t, append(options, sandbox.WithDir(dir), sandbox.WithPort(port), sandbox.WithNodes(4), patient)...)
	writeSample(t, clusterClient(t, s))
	noError(t, s.Stop(t.Context()))
	return dir, port
}

func TestASandboxIsSeenAndStoppedWhileItLoads(t *testing.T) {
	t.Parallel()
	dir, port := savedSample(t, sandbox.WithDirective("appendonly", "no"))
	ctx, started := bounded(t), make(chan error, 1)
	locked, proceed := make(chan struct{}), make(chan struct{})
	go func() {
		// The notice of a reserved directive comes between the lock and the control file.
		_, err := sandbox.Start(ctx, sandbox.WithDir(dir), sandbox.WithAPI(), sandbox.WithDirective("key-load-delay", "30000"),
			sandbox.WithDirective("daemonize", "yes"), sandbox.WithNotices(func(string) { close(locked); <-proceed }))
		started <- err
	}()
	<-locked
	go close(proceed)
	remote, err := sandbox.Open(ctx, dir)
	noError(t, err)
	if n := find(t, remote, "3"); !n.Loading || n.ReplicaOf == nil || *n.ReplicaOf != port {
		t.Errorf("node 3 is %+v", n)
	}
	noError(t, remote.Stop(ctx))
	wantError(t, <-started, "stopped before it had finished starting")
	checkSample(t, clusterClient(t, sandboxtest.Start(t, sandbox.WithDir(dir), sandbox.WithDirective("key-load-delay", "0"))))
}

func TestAClusterFollowsItsBindAddress(t *testing.T) {
	t.Parallel()
	for _, ip := range []string{"127.0.0.2", "::1"} {
		t.Run(ip, func(t *testing.T) {
			t.Parallel()
			probe, err := net.Listen("tcp", net.JoinHostPort(ip, "0"))
			if err != nil {
				t.Skipf("this machine lacks the address: %v", err)
			}
			probe.Close()
			dir, _ := savedSample(t, sandbox.WithBind(ip))
			for _, bind := range []string{"127.0.0.1", ip} {
				s := sandboxtest.Start(t, sandbox.WithDir(dir), sandbox.WithBind(bind))
				checkSample(t, clusterClient(t, s))
				if nodes := send(t, s, "1", "CLUSTER", "NODES"); strings.Count(nodes, " "+bind+":") != 4 {
					t.Errorf("on %s the table is\n%s", bind, nodes)
				}
				noError(t, s.Stop(t.Context()))
			}
		})
	}
}

func TestABusyBusPortIsReplaced(t *testing.T) {
	t.Parallel()
	dir, out, port := newDir(t), newDir(t), quietPort(t)
	occupy := func(position int) {
		busy, err := net.Listen("tcp4", fmt.Sprint("127.0.0.1:", port+10000+position))
		noError(t, err)
		t.Cleanup(func() { busy.Close() })
	}
	var notices strings.Builder
	options := []sandbox.Option{sandbox.WithDir(dir), sandbox.WithPort(port), sandbox.WithNodes(3), sandbox.WithReplicas(0), patient,
		sandbox.WithNotices(func(notice string) { fmt.Fprintln(&notices, notice) })}
	occupy(1)
	s := sandboxtest.Start(t, options...)
	if want := fmt.Sprintf("port %d is in use, so the bus port of %d is %d", port+10001, port+1, find(t, s, "2").BusPort); !strings.Contains(notices.String(), want) {
		t.Errorf("the notices are %q, want %q", notices.String(), want)
	}
	writeSample(t, clusterClient(t, s))
	noError(t, s.Stop(t.Context()))

	for _, position := range []int{0, 2, 3} {
		occupy(position)
	}
	s = sandboxtest.Start(t, options...)
	checkSample(t, clusterClient(t, s))
	_, err := output(t, s, "add-node")
	noError(t, err)
	if added := find(t, s, "4"); added.Port != port+3 {
		t.Errorf("the new node is on %d", added.Port)
	}
	noError(t, s.Export(bounded(t), out))
	exported, err := os.ReadFile(filepath.Join(out, fmt.Sprint(port), "nodes.conf"))
	noError(t, err)
	for p := port; p < port+4; p++ {
		if !strings.Contains(string(exported), fmt.Sprintf(":%d@%d", p, p+10000)) {
			t.Errorf("the export lacks the usual bus port of %d:\n%s", p, exported)
		}
	}
}

func TestASandboxStopsWhenItsDirectoryGoes(t *testing.T) {
	t.Parallel()
	dir := newDir(t)
	options := []sandbox.Option{sandbox.WithDir(dir), sandbox.WithAPI(), sandbox.WithPort(0), sandbox.WithNodes(1), sandbox.Unformed()}
	orphan := sandboxtest.Start(t, options...)
	if err := os.RemoveAll(dir); err != nil {
		t.Skipf("this system keeps the files of a running sandbox: %v", err)
	}
	heir := sandboxtest.Start(t, options...)
	select {
	case <-orphan.Done():
	case <-bounded(t).Done():
		t.Fatal("it runs on")
	}
	if _, err := os.Stat(filepath.Join(dir, "nodes-"+nameOf(find(t, heir, "1"))+".conf")); err != nil {
		t.Error(err)
	}
	remote, err := sandbox.Open(t.Context(), dir)
	if errors.Is(err, sandbox.ErrNotRunning) {
		t.Fatal("it took the next sandbox's lock with it")
	}
	noError(t, err)
	remote.Close()
}
