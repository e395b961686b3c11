package main

// These tests are the operations that Valkey's cluster tutorial teaches, done
// with the real redis-cli. More of them are in testdata/script.

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// calm is a node timeout that no busy machine reaches.
const calm = "60000"

func (l *lab) startClusterNode(program string, port int, directives ...string) *loneServer {
	l.t.Helper()
	return l.startFromFile(program, port, append([]string{
		"cluster-enabled yes", "cluster-config-file nodes.conf", "cluster-node-timeout " + calm, "appendonly yes",
		"enable-debug-command yes", "repl-diskless-sync-delay 0",
	}, directives...)...)
}

func TestSixServersAreCreatedReshardedAndFailedOver(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "redis-cli")
	l, first := newLab(t), freePorts()
	var servers []*loneServer
	var addrs []string
	for port := first; port < first+6; port++ {
		s := l.startClusterNode(ourServer, port)
		servers, addrs = append(servers, s), append(addrs, s.addr)
	}
	a, b, c := servers[0], servers[1], servers[2]

	// Create.
	out := l.converse("create "+strings.Join(addrs, " ")+" --cluster-replicas 1", answer{"'yes' to accept", "yes"})
	wantMatch(t, out, "All 16384 slots covered")
	for _, s := range servers {
		l.awaitCLI("cluster_state:ok", s.port, "cluster", "info")
	}
	out, err := l.tryCLI("set foo bar\nset hello world\nget foo\n", "-c", "-p", strconv.Itoa(a.port))
	check(t, err)
	wantMatch(t, out, `slot \[12182\] located at `+c.addr, `slot \[866\] located at `+a.addr, "^bar$")

	// Reshard, under traffic, by answering its questions.
	client := l.clientOf(addrs...)
	counters := startCounters(t, client, 1000)
	counters.awaitMore(1000)
	counters.gentle.Store(true)
	l.converse("reshard "+a.addr, answer{"How many slots", "40"}, answer{"receiving node ID", a.id}, answer{"Source node #1", "all"}, answer{"(yes/no)", "yes"})
	l.awaitSound(a.addr, a.addr+`.* 550\d slots`)

	// Fail over by hand, under the same traffic.
	heir := servers[slices.IndexFunc(servers, func(s *loneServer) bool {
		return strings.Contains(l.send(s.port, "info", "replication"), fmt.Sprint("master_port:", c.port))
	})]
	l.awaitReplica(heir.port, c.port, a.port, b.port)
	l.send(heir.port, "cluster", "failover")
	l.awaitReplica(c.port, heir.port, a.port, b.port)
	counters.awaitMore(100)
	counters.stop()
	counters.checkExact(client)

	// Crash the new primary. The old one takes its place again.
	wantMatch(t, l.manage("set-timeout %s 2000", a.addr), "6 OK, 0 ERR")
	config, err := os.ReadFile(filepath.Join(heir.dir, "valkey.conf"))
	check(t, err)
	wantMatch(t, string(config), "^cluster-node-timeout 2000$")
	_, offset, _ := strings.Cut(heir.Info(t.Context(), "replication").Val(), "master_repl_offset:")
	l.awaitCLI("master_repl_offset:"+strings.Fields(offset)[0], c.port, "info")
	out, _ = l.tryCLI("", "-p", strconv.Itoa(heir.port), "debug", "segfault")
	if wantMatch(t, out, "Server closed the connection"); heir.process.Wait() == nil {
		t.Error("the crash ended the process with status 0")
	}
	l.awaitCLI("^bar$", c.port, "get", "foo")
	heir.start()
	l.awaitReplica(heir.port, c.port, a.port, b.port)
	l.awaitSound(a.addr)
	for _, s := range servers {
		l.awaitCLI("cluster_state:ok", s.port, "cluster", "info")
	}
	counters.checkNoneLost(l.clientOf(addrs...))
}

func TestRedisCLIAddsAndRemovesNodes(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "redis-cli")
	l, port := upLab(t, "--node-timeout", calm), freePorts()
	seed, client := l.node("1"), l.clusterClient()
	counters := startCounters(t, client, 1000)
	counters.awaitMore(1000)
	counters.stop()
	wantMatch(t, l.manage("info %s", seed.Addr), "1000 keys in 3 masters")
	wantMatch(t, l.manage("set-timeout %s 59000", seed.Addr), "6 OK, 0 ERR")
	wantMatch(t, l.manage("backup %s %s", seed.Addr, l.dir), "Backup created")
	everyoneKnows := func(nodes int) {
		t.Helper()
		testkit.Eventually(t, func() error {
			out, err := l.tryCLI("", "--cluster", "call", seed.Addr, "cluster", "nodes")
			if err != nil || strings.Count(out, " connected") != nodes*nodes || strings.Contains(out, "handshake") {
				return fmt.Errorf("they do not know %d nodes each (%w):\n%s", nodes, err, out)
			}
			return nil
		})
	}

	// A primary joins with no slots, and is given some.
	primary := l.startClusterNode(ourServer, port, "cluster-allow-replica-migration no")
	wantMatch(t, l.manage("add-node %s %s", primary.addr, seed.Addr), "New node added correctly")
	everyoneKnows(7)
	l.awaitCLI("^MOVED 12182", primary.port, "get", "foo")
	l.manage("rebalance %s --cluster-use-empty-masters --cluster-threshold 0.1 --cluster-weight %s=0.008", seed.Addr, primary.id)
	l.awaitSound(seed.Addr, primary.addr+`.* [1-9]\d* keys \| 4\d slots`)

	// A replica joins it, and is then told to follow another.
	replica := l.startClusterNode(ourServer, port+1)
	l.manage("add-node %s %s --cluster-slave --cluster-master-id %s", replica.addr, seed.Addr, primary.id)
	l.awaitReplica(replica.port, primary.port)
	everyoneKnows(8)
	l.send(replica.port, "cluster", "replicate", seed.ID)
	l.awaitReplica(replica.port, seed.Port, primary.port)

	// A primary can be removed only once it is empty.
	if out, err := l.tryCLI("", "--cluster", "del-node", seed.Addr, primary.id); err == nil || !strings.Contains(out, "not empty") {
		t.Fatalf("%v\n%s", err, out)
	}
	l.manage("rebalance %s --cluster-threshold 0.1 --cluster-weight %s=0", seed.Addr, primary.id)
	l.awaitSound(seed.Addr, primary.addr+`.* 0 keys \| 0 slots`)
	l.manage("del-node %s %s", seed.Addr, primary.id)
	everyoneKnows(7)

	// A dead node cannot be asked to leave, so the others are told to forget it.
	replica.kill()
	l.manage("call %s cluster forget %s", seed.Addr, replica.id)
	everyoneKnows(6)
	l.run("wait")
	counters.checkExact(l.clusterClient())
}

func TestASpareReplicaMigratesToAnOrphanedPrimary(t *testing.T) {
	t.Parallel()
	l := upLab(t)
	l.run("add-node", "--replica-of", "1")
	orphan := l.node("key:foo")
	check(t, l.clusterClient().Set(t.Context(), "foo", "bar", 0).Err())

	l.run("kill", "replica-of:key:foo")
	l.run("clock", "speed", "3")
	l.run("wait", "replica-migrated")
	l.run("clock", "speed", "1")
	l.run("wait")
	l.run("kill", orphan.ID)
	l.run("wait", "promoted")
	l.run("wait")

	if migrations := l.events(event.ReplicaMigrated); len(migrations) != 1 || migrations[0].Node != l.node("key:foo").Port {
		t.Errorf("foo is on %d after the migrations %v", l.node("key:foo").Port, migrations)
	}
	if got, err := l.clusterClient().Get(t.Context(), "foo").Result(); got != "bar" {
		t.Errorf("foo is %q, %v", got, err)
	}
}

func TestARollingRestartCostsNoWrite(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "redis-cli")
	l := upLab(t, "--node-timeout", calm)
	counters := startCounters(t, l.clusterClient(), 30)
	counters.gentle.Store(true)
	for _, key := range []string{"key:a", "key:b", "key:c"} {
		old, heir := l.node(key), l.node("replica-of:"+key)
		l.run("restart", heir.ID)
		l.run("wait")
		l.send(heir.Port, "cluster", "failover")
		l.awaitReplica(old.Port, heir.Port)
		// The client has heard of the new primary before the old one goes away.
		counters.awaitMore(60)
		l.run("restart", old.ID)
		l.run("wait")
	}
	counters.stop()
	counters.checkExact(l.clusterClient())
	if lost := l.events(event.WritesLost); len(lost) > 0 {
		t.Error(lost)
	}
}
