package sandbox_test

import (
	"fmt"
	"net"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

func TestANodeComesBackOnANewPort(t *testing.T) {
	for name, options := range map[string][]sandbox.Option{
		"in memory":       nil,
		"from its AOF":    {sandbox.WithDir(newDir(t)), sandbox.WithPort(0)},
		"from a snapshot": {sandbox.WithDir(newDir(t)), sandbox.WithPort(0), sandbox.WithDirective("appendonly", "no")},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t, append(options, patient, sandbox.WithZones("a", "b", "c"))...)
			check, old := l.fill("key", 100), l.node("1")
			for _, line := range []string{"SAVE", "CONFIG SET maxmemory 77777777", "CONFIG REWRITE"} {
				send(t, l.s, "1", strings.Fields(line)...)
			}
			l.wantError(l.try("revive 1 --new-port"), "kill it first")
			l.run("kill 1", "revive 1 --new-port", "wait")

			moved := l.node(old.ID)
			if moved.Port <= old.Port+5 || moved.Zone != "a" || moved.Keys != old.Keys || fmt.Sprint(moved.Slots) != fmt.Sprint(old.Slots) {
				l.Errorf("it was %+v\nand is %+v", old, moved)
			}
			for _, n := range l.status().Nodes[:5] {
				l.wantError(l.direct(nameOf(n)).Get(l.ctx, "bar").Err(), "MOVED 5061 "+moved.Addr)
			}
			if conn, err := net.Dial("tcp", old.Addr); err == nil {
				conn.Close()
				l.Error("its old port still answers")
			}
			if got := l.direct(old.ID).ConfigGet(l.ctx, "maxmemory").Val()["maxmemory"]; got != "77777777" {
				l.Errorf("its rewritten maxmemory is %s", got)
			}
			check()
			if dir := l.status().Dir; dir != "" && strings.Contains(fmt.Sprint(filesIn(t, dir)), nameOf(old)) {
				l.Errorf("files of %d are left: %v", old.Port, filesIn(t, dir))
			}
		})
	}
}

func TestANodeInAFolderComesBackOnANewPort(t *testing.T) {
	t.Parallel()
	dir := copyFixture(t, "v2")
	s := sandboxtest.Start(t, sandbox.WithDir(dir))
	old := find(t, s, "1")
	noError(t, s.Kill(t.Context(), "1"))
	noError(t, s.ReviveWith(bounded(t), sandbox.Revival{NewPort: true}))
	noError(t, s.Stop(bounded(t)))
	s = sandboxtest.Start(t, sandbox.WithDir(dir))
	if moved := find(t, s, old.ID); moved.Port == old.Port || moved.Keys != old.Keys || old.Keys == 0 || !statusOf(t, s).Ready {
		t.Errorf("it was %+v\nand is %+v", old, moved)
	}
}

func TestANodeComesBackWithItsDiskLost(t *testing.T) {
	for name, options := range map[string][]sandbox.Option{"in memory": nil, "on disk": {sandbox.WithDir(newDir(t)), sandbox.WithPort(0)}} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t, options...)
			check, old := l.fill("key", 100), l.node("1")
			send(t, l.s, "1", "SAVE")
			l.wantError(l.try("revive 1 --empty"), "kill it first")
			l.run("kill 1", "wait")
			l.wantError(l.try("revive --empty"), "name the nodes")
			l.run("revive 1 --empty", "wait")

			fresh := l.direct("1")
			if nodes := fresh.Text(l.ctx, "CLUSTER", "NODES").Val(); strings.Contains(nodes, old.ID) || l.node("1").Keys != 0 {
				l.Errorf("it has %d keys, and knows %s", l.node("1").Keys, nodes)
			}
			l.until("status names the stale ID", func() bool { return strings.Contains(fmt.Sprint(l.status().Problems), old.ID) })

			// The way back that docs/faults.md gives.
			heir := l.node("slot:0")
			for _, n := range l.status().Nodes[1:] {
				send(t, l.s, nameOf(n), "CLUSTER", "FORGET", old.ID)
			}
			send(t, l.s, "1", "CLUSTER", "MEET", "127.0.0.1", nameOf(heir), fmt.Sprint(heir.BusPort))
			l.until("it follows its heir", func() bool { return fresh.Do(l.ctx, "CLUSTER", "REPLICATE", heir.ID).Err() == nil })
			l.run("wait")
			check()
			if got := l.node("1").Keys; got != old.Keys {
				l.Errorf("it has %d keys of %d back", got, old.Keys)
			}
		})
	}
}

func TestADiskThatIsLostBeforeTheFailoverTakesTheReplicasDataToo(t *testing.T) {
	l := newLab(t, patient)
	l.fill("{bar}", 5)
	replica := l.port("replica-of:1")
	l.run("kill 1")
	said, err := output(t, l.s, "revive 1 --empty")
	l.must(err)
	wayOut := "failover " + replica + " --takeover"
	if !strings.Contains(said, wayOut) {
		l.Errorf("revive said %q", said)
	}
	l.until("the replica has lost the writes", func() bool { return l.node(replica).Keys == 0 && l.writesLost() > 0 })
	l.run(wayOut, "wait")
	l.must(l.direct(replica).Set(l.ctx, "bar", "again", 0).Err())
}
