package sandbox_test

import (
	"archive/zip"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// inEveryLayout runs a test in memory, in a directory, and with a folder for each port.
func inEveryLayout(t *testing.T, test func(l *lab), options ...sandbox.Option) {
	t.Parallel()
	t.Run("memory", func(t *testing.T) { test(newLab(t, options...)) })
	t.Run("directory", func(t *testing.T) { test(newLab(t, append(slices.Clone(options), sandbox.WithDir(newDir(t)))...)) })
	t.Run("folders", func(t *testing.T) {
		dir, port := t.TempDir(), quietPort(t)
		for i := range 6 {
			giveFolder(t, dir, port+i, "valkey.conf", "cluster-node-timeout 2000\n")
		}
		test(newLab(t, append(slices.Clone(options), sandbox.WithDir(dir))...))
	})
}

// topology describes each node of a cluster that must be ready.
func (l *lab) topology() (lines []string) {
	l.Helper()
	status := l.status()
	if !status.Ready {
		l.Fatalf("the cluster is not ready: %s", status.NotReady)
	}
	for _, n := range status.Nodes {
		role := fmt.Sprint("epoch ", n.ConfigEpoch, " ", n.Slots)
		if n.ReplicaOf != nil {
			role = fmt.Sprint("follows ", *n.ReplicaOf)
		}
		lines = append(lines, fmt.Sprint(n.Port, " ", n.Addr, " ", n.ID, " ", n.State, " ", role))
	}
	return lines
}

func (l *lab) wantTopology(want []string) {
	l.Helper()
	if diff := cmp.Diff(want, l.topology()); diff != "" {
		l.Fatalf("the topology (-want +got):\n%s", diff)
	}
}

func (l *lab) wantNoKeys() {
	l.Helper()
	for _, n := range l.status().Nodes {
		if n.Keys != 0 {
			l.Errorf("%d has %d keys", n.Port, n.Keys)
		}
	}
}

func (l *lab) wantReply(name, command, want string) {
	l.Helper()
	if reply, err := l.s.Do(l.ctx, name, strings.Fields(command)...); err != nil || reply.String() != want {
		l.Errorf("%s on %s gives %s, %v; want %s", command, name, reply, err, want)
	}
}

const (
	aLibrary = "#!lua name=lib\nredis.register_function('seven', function() return 7 end)"
	// aDigest is that of the script "return 1".
	aDigest = "e0e1f9fabfc9d4800c877a703b823ac0578ff8db"
)

// furnish gives the first node one of each thing that is not a key.
func (l *lab) furnish() {
	send(l.T, l.s, "1", "SCRIPT", "LOAD", "return 1")
	send(l.T, l.s, "1", "FUNCTION", "LOAD", aLibrary)
	send(l.T, l.s, "1", "ACL", "SETUSER", "shop", "on", ">secret", "~shop:*", "+get", "(~cart:* +set)")
	send(l.T, l.s, "1", "CONFIG", "SET", "maxclients", "77")
	send(l.T, l.s, "1", "CONFIG", "REWRITE")
	send(l.T, l.s, "1", "CONFIG", "SET", "slowlog-max-len", "5")
}

func TestResetTakesBackEverything(t *testing.T) {
	inEveryLayout(t, func(l *lab) {
		first, maxClients := l.topology(), directiveOf(l.T, l.s, "1", "maxclients")
		l.fill("k", 100)
		l.furnish()
		l.run("failover 2", "add-node", "reshard --slots 5 --to 7", "del-node 6", "reshard --key k1 --to 6 --hold", "clock skip 1h")
		client := l.direct("3")
		l.must(client.Ping(l.ctx).Err())
		added := l.node("6").Addr
		l.run("kill 1", "pause 2", "partition 3", "delay 4 1h", "drop ping", "clock pause")
		lostBefore := l.writesLost()

		l.must(l.s.Reset(l.ctx))
		l.wantTopology(first)
		l.wantNoKeys()
		if s := l.status(); len(s.Faults)+len(s.Problems) > 0 || s.Reshard != nil || s.Clock.Paused || s.Clock.Speed != 1 || s.Clock.SkippedMillis != 0 {
			l.Errorf("something is left: %+v", s)
		}
		l.wantReply("1", "SCRIPT EXISTS "+aDigest, "1) (integer) 0")
		l.wantReply("1", "FUNCTION LIST", "(empty array)")
		l.wantReply("1", "ACL USERS", `1) "default"`)
		if got := directiveOf(l.T, l.s, "1", "maxclients"); got != maxClients {
			l.Errorf("maxclients is %s", got)
		}
		if lost := l.writesLost(); lost != lostBefore {
			l.Errorf("the reset counts as a loss of %d writes", lost-lostBefore)
		}
		listener, err := net.Listen("tcp", added)
		l.must(err)
		listener.Close()
		l.fill("after", 10)()
		l.run("clock speed 20", "kill key:foo", "wait promoted", "reset")
		l.wantTopology(first)
	})
}

func TestResetDisconnectsClients(t *testing.T) {
	l := newLab(t)
	conn, err := net.Dial("tcp", l.s.Addrs()[0])
	l.must(err)
	defer conn.Close()
	fmt.Fprint(conn, "PING\r\n")
	_, err = conn.Read(make([]byte, 7))
	l.must(err)
	l.run("partition 1 --clients", "reset")
	l.must(conn.SetDeadline(time.Now().Add(time.Minute)))
	if _, err := conn.Read(make([]byte, 1)); err == nil || os.IsTimeout(err) {
		t.Errorf("the connection lives on: %v", err)
	}
}

func TestResetReturnsToASavedState(t *testing.T) {
	inEveryLayout(t, func(l *lab) {
		first := l.topology()
		check := l.fill("k", 3000)
		l.furnish()
		users, _ := l.s.Do(l.ctx, "1", "ACL", "LIST")
		l.must(l.client().Set(l.ctx, "brief", "x", 3*time.Hour).Err())
		l.run("failover 2", "add-node", "reshard --slots 5 --to 7", "clock skip 1h")
		saved := l.topology()
		l.must(l.s.Save(l.ctx, "seeded"))

		for range 2 {
			l.must(l.client().Set(l.ctx, "k1", "changed", 0).Err())
			l.run("clock skip 9h", "reset")
			l.wantTopology(first)
			l.must(l.s.ResetTo(l.ctx, "seeded"))
			l.wantTopology(saved)
			check()
		}
		if ttl := l.client().Do(l.ctx, "TTL", "brief").Val().Int; ttl > 7200 || ttl < 7000 {
			l.Errorf("two hours have become %d s", ttl)
		}
		l.wantReply("1", "EVALSHA "+aDigest+" 0", "(integer) 1")
		l.wantReply("1", "FCALL seven 0", "(integer) 7")
		l.wantReply("1", "ACL LIST", users.String())
		if got := directiveOf(l.T, l.s, "1", "maxclients") + " " + directiveOf(l.T, l.s, "1", "slowlog-max-len"); got != "77 5" {
			l.Errorf("the directives are %s", got)
		}

		states, err := l.s.SavedStates(l.ctx)
		if err != nil || len(states) != 1 || states[0].Name != "seeded" || states[0].Nodes != 7 || states[0].Keys != 3001 {
			l.Errorf("the states are %+v, %v", states, err)
		}
		l.wantError(l.try("reset seedde"), "seeded")
		l.must(l.s.DeleteState(l.ctx, "seeded"))
		l.wantError(l.try("reset seeded"), "no state is saved")
		check()
	})
}

func TestAStateKeepsAHeldReshardAndTheDiskOfANodeThatIsDown(t *testing.T) {
	l := newLab(t, sandbox.WithNodes(3), sandbox.WithReplicas(0), sandbox.WithNodeTimeout(time.Minute))
	check := l.fill("{foo}", 20)
	checkOthers := l.fill("k", 50)
	l.run("reshard --key foo --to 1 --hold", "kill 2", "pause 3", "save half", "reset", "reset half")
	if r := l.status().Reshard; r == nil || !r.Held {
		t.Fatalf("the reshard is %+v", r)
	}
	l.run("reshard --finish")
	check()
	checkOthers()
}

// A writer takes turns between two shards, so at any instant the first counter equals the second or is one ahead.
func TestAStateIsOneInstant(t *testing.T) {
	l := newLab(t, sandbox.WithDirective("appendonly", "no"))
	l.fill("k", 5000)
	stop, client := make(chan struct{}), l.client()
	var writer sync.WaitGroup
	writer.Go(func() {
		for {
			select {
			case <-stop:
				return
			default:
				client.Incr(l.ctx, "foo")
				client.Incr(l.ctx, "bar")
			}
		}
	})
	l.until("the writer has begun", func() bool { return l.client().Get(l.ctx, "bar").Val() != "" })
	l.run("save s0", "save s1", "save s2")
	close(stop)
	writer.Wait()
	for i := range 3 {
		l.run(fmt.Sprint("reset s", i))
		foo, _ := strconv.Atoi(l.client().Get(l.ctx, "foo").Val())
		bar, _ := strconv.Atoi(l.client().Get(l.ctx, "bar").Val())
		if bar == 0 || foo != bar && foo != bar+1 {
			t.Errorf("foo is %d, and bar %d", foo, bar)
		}
	}
}

func TestResetCutsShortWhatIsUnderWay(t *testing.T) {
	l := newLab(t)
	first := l.topology()
	l.fill("k", 100)
	l.run("chaos --for 1h --no-wait", "reset", "load --no-wait", "drop meet")
	cut := make(chan error)
	go func() { _, err := l.s.AddNode(l.ctx); cut <- err }()
	l.until("the node has been added", func() bool { return len(l.s.Addrs()) == 7 })
	go directClient(t, l.node("1").Addr).Do(l.ctx, "EVAL", "while true do end", 0)
	l.until("a node is stuck", func() bool { return l.node("1").Busy })

	var resets sync.WaitGroup
	for range 3 {
		resets.Go(func() {
			if err := l.s.Reset(l.ctx); err != nil {
				t.Error(err)
			}
		})
	}
	resets.Wait()
	l.wantError(<-cut, "a reset has cut it short")
	l.wantTopology(first)
	l.wantNoKeys()
	actions := l.events(event.Action)
	if last := actions[len(actions)-1]; last.Verb != "reset" || l.status().Load != nil {
		t.Errorf("something has outlived the reset: %s", last.Text)
	}
}

func TestResetMendsAClusterThatCannotStartItsNodes(t *testing.T) {
	dir := newDir(t)
	l := newLab(t, sandbox.WithDir(dir))
	first := l.topology()
	l.run("kill 1")
	writeFile(t, filepath.Join(dir, "nodes-"+l.port("1")+".conf"), "rubbish")
	send(t, l.s, "5", "CLUSTER", "RESET", "HARD")
	send(t, l.s, "2", "CONFIG", "SET", "requirepass", "forgotten")
	l.run("reset")
	l.wantTopology(first)
	l.must(l.direct("2").Ping(l.ctx).Err())
}

func TestStatesOutlastAStop(t *testing.T) {
	dir := newDir(t)
	l := newLab(t, sandbox.WithDir(dir), sandbox.WithPort(quietPort(t)))
	restart := func(whileStopped ...string) {
		l.must(l.s.Stop(l.ctx))
		for _, line := range whileStopped {
			l.must(sandbox.RunStopped(l.ctx, dir, strings.Fields(line), nil))
		}
		l.s = sandboxtest.Start(t, sandbox.WithDir(dir))
	}
	first := l.topology()
	check := l.fill("k", 100)
	l.run("failover 1", "add-node", "save running")
	saved := l.topology()

	restart("save stopped")
	l.run("reset")
	l.wantTopology(first)
	l.wantNoKeys()
	restart()
	l.wantTopology(first)
	l.run("reset stopped")
	l.wantTopology(saved)
	check()
	restart("reset")
	l.wantTopology(first)
	l.wantNoKeys()
	restart("reset running")
	l.wantTopology(saved)
	check()

	l.must(l.s.Stop(l.ctx))
	l.must(sandbox.Clean(dir))
	if left := filesIn(t, dir); left != nil {
		t.Errorf("clean leaves %v", left)
	}
}

func TestResetReturnsToTheClusterThatCreateFormed(t *testing.T) {
	l := newLab(t, sandbox.Unformed())
	l.wantError(l.try("reset"), "never been ready")
	l.run("create")
	first := l.topology()
	l.run("failover 1", "reset")
	l.wantTopology(first)
}

// rewriteEntries changes the files in a saved state, and keeps the checksums right.
func rewriteEntries(t *testing.T, path string, change func(name, text string) (newName, newText string)) {
	t.Helper()
	whole := textOf(t, path)
	archive, err := zip.NewReader(strings.NewReader(whole), int64(len(whole)))
	noError(t, err)
	var out strings.Builder
	changed := zip.NewWriter(&out)
	for _, file := range archive.File {
		content, err := fs.ReadFile(archive, file.Name)
		noError(t, err)
		name, text := change(file.Name, string(content))
		entry, err := changed.Create(name)
		noError(t, err)
		fmt.Fprint(entry, text)
	}
	noError(t, changed.Close())
	writeFile(t, path, out.String())
}

func TestAFailedSaveOrResetLeavesWhatWasThere(t *testing.T) {
	dir := newDir(t)
	l := newLab(t, sandbox.WithDir(dir), sandbox.WithPort(quietPort(t)))
	fileOf := func(name string) string { return filepath.Join(dir, "sandbox-states", name+".zip") }
	l.run("add-node")
	added := l.node("7").Addr
	l.run("save larger", "del-node 7", "save torn", "save flipped", "save newer", "save unloadable", "save kept")
	check, now := l.fill("k", 100), l.topology()

	whole := textOf(t, fileOf("torn"))
	writeFile(t, fileOf("torn"), whole[:len(whole)/2])
	writeFile(t, fileOf("flipped"), strings.Replace(whole, "myself", "mYself", 1))
	rewriteEntries(t, fileOf("newer"), func(name, text string) (string, string) {
		return name, strings.Replace(text, `"version": 1`, `"version": 2`, 1)
	})
	rewriteEntries(t, fileOf("unloadable"), func(name, text string) (string, string) {
		if name == l.port("3")+"/dump.rdb" {
			text = text[:20]
		}
		return name, text
	})
	listener, err := net.Listen("tcp", added)
	l.must(err)
	defer listener.Close()
	kept := textOf(t, fileOf("kept"))
	l.must(os.MkdirAll(filepath.Join(dir, "sandbox-states", ".draft.tmp", "in the way"), 0o755))

	for action, want := range map[string]string{
		"reset torn": "torn.zip is damaged", "reset flipped": "checksum", "reset newer": "format version 2",
		"reset larger": "is in use", "reset unloadable": "started again from the files that they had",
		"reset ../kept": "cannot name a state", "save kept": "cannot save kept",
	} {
		l.wantError(l.try(action), want)
		l.run("wait")
		l.wantTopology(now)
		check()
	}
	if textOf(t, fileOf("kept")) != kept {
		t.Error("the failed save has changed the state")
	}
	if list, _ := output(t, l.s, "save --list"); !strings.Contains(list, "is damaged") || !strings.Contains(list, "kept") {
		t.Errorf("the list is:\n%s", list)
	}
}

func TestResetTakesBackAddressesAndInjections(t *testing.T) {
	inEveryLayout(t, func(l *lab) {
		first := l.topology()
		l.run("kill 6", "revive 6 --new-port", "wait", "inject ask --command SET", "inject hang --command GET --always")
		go l.direct("key:bar").Get(l.ctx, "bar")
		l.until("a reply is held", func() bool { return len(l.events(event.Injected)) == 1 })
		// The move stays open, as this client does not follow.
		l.wantError(l.direct("key:foo").Set(l.ctx, "foo", "bar", 0).Err(), "ASK")
		l.run("announce 1=elsewhere:7000", "reset")
		l.wantTopology(first)
		l.fill("foo", 10)()
		if faults := l.status().Faults; len(faults) > 0 {
			l.Errorf("these are left: %v", faults)
		}
	})
}

func TestResetPutsBackEachNodesVersion(t *testing.T) {
	dir := newDir(t)
	l := newLab(t, sandbox.WithDir(dir), sandbox.WithPort(quietPort(t)), sandbox.WithVersion("redis-7.2"))
	want := func(first, last string) {
		t.Helper()
		if got := l.node("1").As + " " + l.node("6").As; got != first+" "+last {
			t.Errorf("the first and the last node are %s", got)
		}
	}
	restart := func(options ...sandbox.Option) {
		l.must(l.s.Stop(l.ctx))
		var err error
		l.s, err = sandbox.Start(l.ctx, append(options, sandbox.WithDir(dir))...)
		l.must(err)
	}
	defer func() { l.must(l.s.Stop(l.ctx)) }()
	l.run("restart 6 --as valkey-8.0", "save mixed", "reset")
	restart()
	want("redis-7.2", "redis-7.2")
	restart(sandbox.WithVersion("valkey-8.0"))
	l.run("reset")
	want("valkey-8.0", "valkey-8.0")
	l.run("reset mixed")
	want("redis-7.2", "valkey-8.0")
}

// testdata/states-v1 is what save wrote in its first release, of a cluster on the ports
// 7001 to 7004 with its last node down. Never change it: a new format gets a directory beside it.
func TestAVersion1StateOpensWhole(t *testing.T) {
	dir, first := newDir(t), quietPort(t)
	l := newLab(t, sandbox.WithDir(dir), sandbox.WithPort(first), sandbox.WithNodes(2), sandbox.WithReplicas(0))
	for fixture, name := range map[string]string{"first.zip": ".first.zip", "seeded.zip": "seeded.zip"} {
		path := filepath.Join(dir, "sandbox-states", name)
		writeFile(t, path, textOf(t, filepath.Join("testdata", "states-v1", fixture)))
		rewriteEntries(t, path, func(name, text string) (string, string) { return moveFile(name, text, first) })
	}

	l.run("reset seeded", "wait")
	if s := l.status(); len(s.Nodes) != 4 || s.Reshard == nil || !s.Reshard.Held || s.Clock.SkippedMillis != 3_600_000 || l.node("2").Zone != "b" {
		t.Errorf("the status is %+v", s)
	}
	l.wantReply("1", "EVALSHA "+aDigest+" 0", "(integer) 1")
	l.wantReply("1", "ACL USERS", "1) \"default\"\n2) \"shop\"")
	if got := directiveOf(t, l.s, "1", "maxclients") + " " + directiveOf(t, l.s, "1", "slowlog-max-len"); got != "77 5" {
		t.Errorf("the directives are %s", got)
	}
	l.run("reshard --finish")
	for key, want := range map[string]string{"foo": "1", "{foo}2": "2", "bar": "3"} {
		if got := l.client().Get(l.ctx, key).Val(); got != want {
			t.Errorf("%s is %q", key, got)
		}
	}
	id := l.node("1").ID
	l.run("reset")
	l.wantNoKeys()
	if lines := l.topology(); len(lines) != 4 || l.node("1").ID != id || l.node("key:foo").Port != first+1 {
		t.Errorf("the first state is %q", lines)
	}
}
