package sandbox_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

func withDatabases(count string) []sandbox.Option {
	return []sandbox.Option{sandbox.WithVersion("valkey-9.1"), sandbox.WithDirective("cluster-databases", count)}
}

// spreadScript has keys in three databases, and {foo} is in each.
const spreadScript = `SET {foo}a 0
SELECT 2
MSET {foo}a 2 {foo}b 2 bar 2 gone 2
COPY bar {foo}c DB 3
COPY {foo}b bar
MOVE gone 1
MULTI
SELECT 0
DISCARD
RPUSH list 2
SELECT 1
FLUSHDB
`

const spreadKeys = "0:{foo}a 2:bar 2:list 2:{foo}a 2:{foo}b 3:{foo}c"

func (l *lab) wantKeys(want string) {
	l.Helper()
	keys, err := l.s.Keys(l.ctx, "*")
	var got []string
	for _, k := range keys {
		got = append(got, fmt.Sprint(k.Database, ":", k.Key))
	}
	if strings.Join(got, " ") != want || err != nil {
		l.Errorf("got %v, %v; want %s", got, err, want)
	}
}

// wantAnswer sends commands to one node, over one connection, and compares the last reply.
func (l *lab) wantAnswer(name, commands, want string) {
	l.Helper()
	var requests [][]string
	for command := range strings.SplitSeq(commands, ",") {
		requests = append(requests, strings.Fields(command))
	}
	replies, err := l.direct(name).Pipeline(l.ctx, requests)
	l.must(err)
	if got := replies[len(replies)-1].String(); !strings.Contains(got, want) {
		l.Errorf("%s on %s gives %s, want %s", commands, name, got, want)
	}
}

func TestASlotMovesWithItsKeysInEveryDatabase(t *testing.T) {
	l := newLab(t, withDatabases("4")...)
	l.run("import "+fileWith(t, "seed", spreadScript), "reshard --key foo --to 1 --hold")
	l.wantKeys(spreadKeys)
	l.wantAnswer("3", "SELECT 2, CLUSTER COUNTKEYSINSLOT 12182", "(integer) 1")
	l.wantAnswer("3", "SELECT 3, GET {foo}c", "ASK")
	l.wantAnswer("1", "SELECT 3, ASKING, MOVE {foo}c 1", "TRYAGAIN")
	l.wantAnswer("1", "SELECT 3, ASKING, COPY {foo}c {foo}c REPLACE DB 1", "TRYAGAIN")
	l.wantAnswer("1", "ASKING, MULTI, GET {foo}a, SELECT 3, GET {foo}c, EXEC", `2) OK`)
	l.wantAnswer("1", "ASKING, MULTI, GET {foo}a, GET {foo}c, EXEC", "TRYAGAIN")

	l.run("reshard --finish")
	l.wantKeys(spreadKeys)
	l.wantAnswer("1", "SELECT 2, MGET {foo}a {foo}b", "1) \"2\"\n2) \"2\"")
	l.caughtUp()
	if primary, replica := l.node("1"), l.node("replica-of:1"); primary.Keys != 5 || replica.Keys != 5 || l.writesLost() != 0 {
		t.Errorf("the primary has %d keys and its replica %d, and %d writes are lost", primary.Keys, replica.Keys, l.writesLost())
	}
	l.run("inject ask --command GET")
	l.wantAnswer("1", "SELECT 2, GET {foo}a", "ASK")
}

func TestStatesAndExportsHoldEveryDatabase(t *testing.T) {
	l, out := newLab(t, withDatabases("4")...), newDir(t)
	l.run("import "+fileWith(t, "seed", spreadScript), "save spread", "export "+out, "reset")
	l.wantKeys("")
	l.run("reset spread")
	l.wantKeys(spreadKeys)
	l.run("reset", "import "+out)
	l.wantKeys(spreadKeys)
	if config := textOf(t, filepath.Join(out, l.port("1"), "valkey.conf")); !strings.Contains(config, "cluster-databases 4") {
		t.Errorf("the export has\n%s", config)
	}

	smaller := sandboxtest.Start(t, append(withDatabases("3"), sandbox.WithNodes(1), sandbox.WithReplicas(0))...)
	_, err := smaller.Import(l.ctx, out)
	wantError(t, err, "database 3, and there are only databases 0 to 2: set cluster-databases to 4", "nothing was imported")
}

func TestLostWritesAreCountedInEveryDatabase(t *testing.T) {
	l := newLab(t, withDatabases("4")...)
	owner, replica := l.port("key:foo"), l.port("replica-of:key:foo")
	l.run("clock pause", "partition "+owner)
	l.wantAnswer(owner, "SET foo 0, SELECT 1, MULTI, SET foo 1, SELECT 2, SET foo 2, EXEC", "3) OK")
	l.run("clock resume")
	l.until("the replica takes over", func() bool { return len(l.node(replica).Slots) > 0 })
	l.run("heal", "wait")
	if l.wantKeys(""); l.writesLost() != 3 {
		t.Errorf("the events count %d lost writes, want 3", l.writesLost())
	}
}
