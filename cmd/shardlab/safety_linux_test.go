package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// listeningAddrs returns where a process listens, as the kernel writes it.
func listeningAddrs(t *testing.T, pid int) (addrs []string) {
	t.Helper()
	const local, state, inode, listening = 1, 3, 9, "0A"
	own := map[string]bool{}
	descriptors, _ := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", pid))
	for _, path := range descriptors {
		target, _ := os.Readlink(path)
		own[target] = true
	}
	for _, family := range []string{"tcp", "tcp6"} {
		table, _ := os.ReadFile(fmt.Sprintf("/proc/%d/net/%s", pid, family)) // A kernel may lack IPv6.
		for line := range strings.Lines(string(table)) {
			if f := strings.Fields(line); f[state] == listening && own["socket:["+f[inode]+"]"] {
				addrs = append(addrs, f[local])
			}
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(addrs)))
}

// wantOnLoopback checks that a process listens on so many ports, and on loopback alone.
func wantOnLoopback(t *testing.T, pid, want int) {
	t.Helper()
	loopback := []string{"0100007F", "00000000000000000000000001000000"}
	// The kernel's table can skip a line while other processes change it.
	testkit.Eventually(t, func() error {
		ports := map[string]bool{}
		for _, addr := range listeningAddrs(t, pid) {
			ip, port, _ := strings.Cut(addr, ":")
			if ports[port] = true; !slices.Contains(loopback, ip) {
				t.Fatalf("it listens on %s", addr)
			}
		}
		if len(ports) != want {
			return fmt.Errorf("it listens on %d ports, want %d", len(ports), want)
		}
		return nil
	})
}

func TestEveryListenerIsOnLoopback(t *testing.T) {
	t.Parallel()
	t.Run("sandbox", func(t *testing.T) {
		l := upLab(t, "--nodes", "2")
		l.run("add-node")
		l.run("restart", "1")
		wantOnLoopback(t, l.status().PID, 2*3+1)
	})
	t.Run("server", func(t *testing.T) {
		server, readTo := newLab(t).follow("server", "--port", strconv.Itoa(freePorts()), "--cluster-enabled", "yes")
		readTo("Ready to accept connections")
		defer func() {
			signalProcess(t, server.Process.Pid, os.Kill)
			_ = server.Wait()
		}()
		wantOnLoopback(t, server.Process.Pid, 2)
	})
}

// To a process, the machine's sleep is much like SIGSTOP.
func TestWakingFromSleepCausesNoFailover(t *testing.T) {
	t.Parallel()
	const nodeTimeout = 500 * time.Millisecond
	l := upLab(t, "--node-timeout", nodeTimeout.String(), "--set", "repl-timeout=2", "--set", "repl-ping-replica-period=1")
	l.run("load", "--no-wait", "--rate", "100")
	pid, syncs := l.status().PID, len(l.events(event.Synced))

	signalProcess(t, pid, syscall.SIGSTOP)
	time.Sleep(6 * nodeTimeout)
	signalProcess(t, pid, syscall.SIGCONT)

	l.awaitProtocolTime(2 * nodeTimeout)
	if suspicions, resyncs := l.events(event.PFail), l.events(event.Synced)[syncs:]; len(suspicions)+len(resyncs) > 0 {
		t.Errorf("waking caused %v and %v", suspicions, resyncs)
	}
}
