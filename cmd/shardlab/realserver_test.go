package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// sampleTags are hash tags for each of three shards. The first is in slot 0, which redis-cli moves first.
var sampleTags = []string{"{06S}", "{c}", "{a}"}

// sample has a key of each type: the command that makes it, and one that reads it.
var sample = [][2]string{
	{"set TAGtext hello exat 9000000000", "get TAGtext"},
	{"incr TAGcounter", "expiretime TAGtext"},
	{"rpush TAGlist 1 two", "lrange TAGlist 0 -1"},
	{"sadd TAGset a b", "sort TAGset alpha"},
	{"hset TAGhash field value", "hgetall TAGhash"},
	{"zadd TAGranks 1.5 a 2 b", "zrange TAGranks 0 -1 withscores"},
	{"pfadd TAGvisitors a b c", "pfcount TAGvisitors"},
	{"xadd TAGstream * field value", "xrange TAGstream - +"},
	{"xgroup create TAGstream group 0", "xlen TAGstream"},
	{"xreadgroup group group reader streams TAGstream >", "xpending TAGstream group"},
}

// runSample runs one column of the sample on every shard, and returns the replies.
func (l *lab) runSample(column, port int) (replies []string) {
	l.t.Helper()
	var script strings.Builder
	for _, tag := range sampleTags {
		for _, commands := range sample {
			fmt.Fprintln(&script, strings.ReplaceAll(commands[column], "TAG", tag))
		}
	}
	out, err := l.tryCLI(script.String(), "-c", "--no-raw", "-p", strconv.Itoa(port))
	if err != nil || strings.Contains(out, "(error)") || strings.Contains(out, "(empty") {
		l.t.Fatalf("%v\n%s", err, out)
	}
	return slices.DeleteFunc(strings.Split(out, "\n"), func(line string) bool { return strings.HasPrefix(line, "-> Redirected") })
}

// writeSample returns a check that the cluster of a node still has what was written.
func (l *lab) writeSample(port int) (checkAt func(port int)) {
	l.t.Helper()
	l.runSample(0, port)
	want := l.runSample(1, port)
	return func(port int) {
		l.t.Helper()
		if diff := cmp.Diff(want, l.runSample(1, port)); diff != "" {
			l.t.Errorf("the data has changed:\n%s", diff)
		}
	}
}

func (l *lab) awaitOK(ports ...int) {
	l.t.Helper()
	for _, port := range ports {
		l.awaitCLI("cluster_state:ok", port, "cluster", "info")
	}
}

func TestARealServerTakesItsFullPartInASandbox(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "redis-cli", realServer)
	const nodeTimeout = 2 * time.Second
	l := upLab(t, "--node-timeout", nodeTimeout.String())
	a, b, c, standIn := l.node("1"), l.node("2"), l.node("3"), l.node("replica-of:1")
	checkSample := l.writeSample(a.Port)
	l.run("del-node", "replica-of:3")

	// It syncs from us.
	guest := l.startClusterNode(realServer, freePorts(), fmt.Sprint("cluster-node-timeout ", nodeTimeout.Milliseconds()))
	l.manage("add-node %s %s --cluster-slave --cluster-master-id %s", guest.addr, a.Addr, c.ID)
	l.awaitReplica(guest.port, c.Port, a.Port, b.Port, standIn.Port)
	l.awaitCLI(standIn.ID, guest.port, "cluster", "replicas", a.ID)

	// Our primaries elect it, and we sync from it.
	l.run("kill", c.ID)
	l.awaitCLI("^master", guest.port, "role")
	for _, voter := range []int{a.Port, b.Port} {
		if !slices.ContainsFunc(l.events(event.VoteGranted), func(e event.Event) bool { return e.Node == voter && e.Peer == guest.port }) {
			t.Errorf("%d has not voted for it", voter)
		}
	}
	l.run("revive")
	l.run("wait")
	l.awaitReplica(c.Port, guest.port)
	l.awaitOK(guest.port)
	checkSample(a.Port)

	// With one of three primaries dead, our replica cannot win without its vote.
	l.run("kill", a.ID)
	l.awaitCLI("^master", standIn.Port, "role")
	l.run("revive")
	l.run("wait")
	l.awaitReplica(a.Port, standIn.Port, guest.port)
	l.awaitOK(guest.port)

	// A slot with keys moves to it, and on from it.
	l.awaitSound(b.Addr)
	const oneSlot = "reshard %s --cluster-from %s --cluster-to %s --cluster-slots 1 --cluster-yes"
	l.manage(oneSlot, b.Addr, standIn.ID, guest.id)
	l.awaitSound(b.Addr, guest.addr+`.* 16 keys`)
	checkSample(guest.port)
	l.manage(oneSlot, b.Addr, guest.id, b.ID)
	l.awaitSound(b.Addr, guest.addr+`.* 8 keys`, b.Addr+`.* 16 keys`)

	// Our replica has followed all of that, and takes its place with nothing lost.
	l.send(c.Port, "cluster", "failover")
	l.awaitReplica(guest.port, c.Port, b.Port, standIn.Port)
	checkSample(c.Port)
	if lost := l.events(event.WritesLost); len(lost) > 0 {
		t.Error(lost)
	}
}

func TestAClusterGoesFromRealServersToASandboxAndBack(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "redis-cli", realServer)
	l, first := newLab(t), freePorts()
	l.t.Cleanup(func() { l.run("stop", "--dir", ".") })

	// Real servers leave their files as create-cluster has them do.
	var servers []*loneServer
	var addrs []string
	var ports []int
	for port := first; port < first+6; port++ {
		flags := strings.ReplaceAll("--port PORT --bind 127.0.0.1 --cluster-enabled yes --cluster-config-file nodes-PORT.conf --cluster-node-timeout 15000 "+
			"--appendonly yes --appendfilename appendonly-PORT.aof --appenddirname appendonlydir-PORT --dbfilename dump-PORT.rdb "+
			"--logfile PORT.log --repl-diskless-sync-delay 0", "PORT", strconv.Itoa(port))
		s := l.startServer(realServer, ".", port, strings.Fields(flags)...)
		servers, addrs, ports = append(servers, s), append(addrs, s.addr), append(ports, port)
	}
	l.manage("create %s --cluster-replicas 1 --cluster-yes", strings.Join(addrs, " "))
	l.awaitOK(ports...)
	checkSample := l.writeSample(first)
	for _, s := range servers {
		s.shutDown("nosave", "now", "force")
	}

	l.run("start", "--dir", ".", "--node-timeout", "15s")
	checkSample(first)
	l.run("failover", "1", "--dir", ".")
	l.run("wait", "--dir", ".")
	check(t, l.clientOf(addrs...).Set(t.Context(), "since", "the sandbox", 0).Err())
	l.run("export", "out", "--dir", ".")
	l.run("stop", "--dir", ".")

	for _, old := range servers {
		if s := l.startServer(realServer, filepath.Join("out", strconv.Itoa(old.port)), old.port, "valkey.conf"); s.id != old.id {
			t.Errorf("%d was %s, and is now %s", old.port, old.id, s.id)
		}
	}
	l.awaitOK(ports...)
	l.awaitCLI("master_link_status:up", first, "info", "replication")
	l.awaitSound(addrs[0])
	checkSample(first)
	if got, err := l.clientOf(addrs...).Get(t.Context(), "since").Result(); got != "the sandbox" {
		t.Errorf("got %q, %v", got, err)
	}
}
