package sandbox_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

func zonesOf(s sandbox.Status) (zones string) {
	for _, n := range s.Nodes {
		zones += n.Zone
	}
	return zones
}

func TestAClusterOutlivesAZone(t *testing.T) {
	l := newLab(t, sandbox.WithZones("a", "b", "c"))
	check := l.fill("key", 100)
	l.run("add-node", "add-node --replica-of 1")
	if got := zonesOf(l.status()); got != "abcbcaac" {
		l.Fatalf("the zones are %s", got)
	}
	for _, n := range l.status().Nodes {
		if info := l.direct(nameOf(n)).Info(l.ctx, "server").Val(); !strings.Contains(info, "availability_zone:"+n.Zone+"\r") {
			l.Errorf("%d does not report zone %s", n.Port, n.Zone)
		}
	}
	for _, line := range []string{"failover zone:a", "del-node zone:a", "delay zone:a 1s", "disconnect zone:a", "inject hang --node zone:a", "reshard --key foo --to zone:a"} {
		l.wantError(l.try(line), "zone:a has 3 nodes")
	}
	l.wantError(l.try("kill zone:d"), "give one of a, b, c")
	if status := l.status(); !slices.Equal(sandbox.CompleteAction(status, []string{"kill", "zone:a"}), []string{"zone:a"}) ||
		sandbox.CompleteAction(status, []string{"failover", "zone:a"}) != nil {
		l.Error("a zone is offered just where several nodes are taken")
	}

	l.run("reshard --from zone:a --to 2 --count 1", "partition zone:a", "wait promoted", "kill zone:a", "heal", "wait")
	for _, n := range l.status().Nodes {
		if (n.State == sandbox.Down) != (n.Zone == "a") {
			l.Errorf("%d, in zone %s, is %s", n.Port, n.Zone, n.State)
		}
	}
	check()
}

func TestOnlyAVersionThatKnowsOfZonesReportsOne(t *testing.T) {
	l := newLab(t, sandbox.WithZones("a", "b"), sandbox.WithVersion("redis-7.2"))
	reported := func() map[string]string { return l.direct("2").ConfigGet(l.ctx, "availability-zone").Val() }
	if got := reported(); len(got) > 0 || l.node("2").Zone != "b" {
		l.Errorf("Redis 7.2 reports %v, in zone %q", got, l.node("2").Zone)
	}
	l.run("restart 2 --as valkey-8.0")
	if got := reported(); got["availability-zone"] != "b" {
		l.Errorf("Valkey 8.0 reports %v", got)
	}
}

func TestResetBringsBackZonesAndAddresses(t *testing.T) {
	t.Parallel()
	dir := sandbox.WithDir(newDir(t))
	l := &lab{T: t, ctx: bounded(t), s: sandboxtest.Start(t, dir, sandbox.WithPort(quietPort(t)), sandbox.WithZones("a", "b", "c"), sandbox.WithEndpoint(0))}
	l.run("announce 3=outside.invalid:7003", "del-node 6", "del-node 5", "add-node --replica-of 3", "add-node --replica-of 2")
	if got := zonesOf(l.status()); got != "abcbac" {
		l.Fatalf("the zones are %s", got)
	}
	l.run("reset")
	l.must(l.throughEndpoint().Ping(l.ctx).Err())
	l.wantError(l.direct("1").Get(l.ctx, "foo").Err(), "MOVED 12182 "+l.s.Addrs()[2])
	if addr := l.node("3").Addr; addr != "127.0.0.1:"+l.port("3") {
		l.Errorf("it is still at %s", addr)
	}
	running := zonesOf(l.status())
	l.must(l.s.Stop(l.ctx))
	if saved := zonesOf(statusOf(t, sandboxtest.Start(t, dir))); running != "abcbca" || saved != running {
		l.Errorf("the zones are %s, and then %s", running, saved)
	}
}

// testdata/v3 has zones, an endpoint and mapped ports. Never change it.
func TestAVersion3SandboxOpensWhole(t *testing.T) {
	t.Parallel()
	dir := copySaved(t, filepath.Join("testdata", "v3"), quietPort(t))
	_, err := sandbox.Start(bounded(t), sandbox.WithDir(dir), sandbox.WithZones("x", "y"))
	wantError(t, err, "has the zones a,b, not x,y")

	s := sandboxtest.Start(t, sandbox.WithDir(dir))
	access, err := s.Access(t.Context())
	noError(t, err)
	const want = "abba [localhost:9001 localhost:9002 localhost:9003 localhost:9004] bar PONG"
	got := fmt.Sprint(zonesOf(statusOf(t, s)), " ", access.Addrs, " ", send(t, s, "key:foo", "GET", "foo"), " ", directClient(t, access.Endpoint).Ping(t.Context()).Val())
	if got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
