package sandbox_test

import (
	"strings"
	"testing"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// wantVersions checks what status says of each node, and that the node agrees.
func wantVersions(t *testing.T, s *sandbox.Sandbox, want string) {
	t.Helper()
	var got []string
	for _, n := range statusOf(t, s).Nodes {
		got = append(got, n.As)
		if info := send(t, s, nameOf(n), "INFO", "server"); !strings.Contains(info, strings.Replace(n.As, "-", "_version:", 1)) {
			t.Errorf("%d is said to be %s, and answers\n%s", n.Port, n.As, info)
		}
	}
	if strings.Join(got, " ") != want {
		t.Errorf("the nodes are %v, want %s", got, want)
	}
}

func TestEachNodesVersionIsRemembered(t *testing.T) {
	t.Parallel()
	ctx, dir := bounded(t), sandbox.WithDir(newDir(t))
	s := sandboxtest.Start(t, dir, sandbox.WithPort(quietPort(t)), sandbox.WithVersion("Redis-7.0.4"), sandbox.WithNodes(3), sandbox.WithReplicas(0))
	writeSample(t, clusterClient(t, s))
	noError(t, s.RestartAs(ctx, "redis-7.2", "2"))
	for _, line := range []string{"add-node --replica-of 2", "add-node", "add-node --as valkey-8"} {
		_, err := output(t, s, line)
		noError(t, err)
	}
	noError(t, s.Stop(ctx))

	s = sandboxtest.Start(t, dir)
	wantVersions(t, s, "redis-7.0 redis-7.2 redis-7.0 redis-7.2 redis-7.0 valkey-8.0")
	noError(t, s.Stop(ctx))

	s = sandboxtest.Start(t, dir, sandbox.WithVersion("valkey-8.0"))
	wantVersions(t, s, "valkey-8.0 valkey-8.0 valkey-8.0 valkey-8.0 valkey-8.0 valkey-8.0")
	checkSample(t, clusterClient(t, s))
}

func TestANodeCannotGoBackPastItsFiles(t *testing.T) {
	t.Parallel()
	ctx := bounded(t)
	s := sandboxtest.Start(t, sandbox.WithVersion("redis-7.2"), sandbox.WithNodes(1), sandbox.WithReplicas(0), sandbox.WithDirective("appendonly", "no"))
	send(t, s, "1", "SET", "k", "v")
	wantError(t, s.RestartAs(ctx, "redis-7.0", "1"), "version 11, which redis-7.0 cannot read: use --as", "brings it back as redis-7.2")
	noError(t, s.Revive(ctx))
	noError(t, s.WaitReady(ctx))
	wantVersions(t, s, "redis-7.2")
	if got := send(t, s, "1", "GET", "k"); got != "v" {
		t.Errorf("GET k = %q", got)
	}
}

func TestAVersionIsCheckedBeforeANodeIsStopped(t *testing.T) {
	t.Parallel()
	ctx := bounded(t)
	s := sandboxtest.Start(t, sandbox.WithNodes(1), sandbox.WithReplicas(0), sandbox.WithDirective("availability-zone", "a"))
	wantError(t, s.RestartAs(ctx, "redis-7.2"), "redis-7.2 has no directive availability-zone")
	if err := s.RestartAs(ctx, "redis-6.2"); !isUsageError(err) {
		t.Errorf("got %v, want a usage error", err)
	}
	wantVersions(t, s, "valkey-8.0")
}

// testdata/v4 has two nodes as redis-7.0 and one as redis-7.2. Never change it.
func TestAVersion4SandboxOpensWhole(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t, sandbox.WithDir(copyFixture(t, "v4")))
	wantVersions(t, s, "redis-7.0 redis-7.0 redis-7.2")
	if got := send(t, s, "1", "GET", "b") + send(t, s, "3", "GET", "a"); got != "oldnew" {
		t.Errorf("the keys hold %q", got)
	}
}

func TestAHeldReshardOutlivesAFailoverAsRedis(t *testing.T) {
	for _, version := range []string{"redis-7.0", "redis-7.4"} {
		t.Run(version, func(t *testing.T) {
			l := newLab(t, sandbox.WithVersion(version))
			check := l.fill("{hello}", 50)
			l.run("reshard --slots 860-869 --to 2 --hold")
			l.caughtUp()
			l.run("failover 1", "kill 2", "wait", "reshard --abort")
			check()
		})
	}
}
