package clusternet_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
	"github.com/shardlab/shardlab/node/internal/testbed/realserver"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

func TestRepliesAreThoseOfARealServer(t *testing.T) { realserver.ForEach(t, compareReplies) }

func compareReplies(t *testing.T, program realserver.Program) {
	theirs, m := program.StartIn(t, t.TempDir(), "--cluster-enabled", "yes"), start(t, "as", program.As.String())
	ours, theirID := dial(t, m.port), theirs.Must("cluster", "myid").Text
	for line := range strings.Lines(`keyslot foo
		addslots 1 1
		addslots 16384
		addslots x
		addslots 1 2 3
		addslots 4 3
		addslotsrange 10 20 30
		addslotsrange 20 10
		addslotsrange 10 20 15 25
		addslotsrange 10 20
		delslots 4
		delslotsrange 10 15
		delslotsrange 10 20
		countkeysinslot 1
		countkeysinslot -1
		countkeysinslot x
		getkeysinslot 1 -1
		getkeysinslot 1 5
		set-config-epoch -1
		set-config-epoch 5
		set-config-epoch 6
		bumpepoch
		meet nowhere 1
		meet 127.0.0.1 x
		meet 127.0.0.1 1 x
		meet 127.0.0.1 65000
		meet 127.0.0.1 70000 1
		forget nobody
		replicate no one
		replicate no two
		forget ME
		replicate nobody
		replicate ME
		replicas nobody
		replicas ME
		slaves ME
		count-failure-reports nobody
		count-failure-reports ME
		failover
		failover gently
		failover force now
		setslot 99 migrating ME
		setslot 1 importing ME
		setslot 99 importing ME
		setslot 99 stable
		setslot 1 migrating ME
		setslot 1 migrating nobody
		setslot 1 node nobody
		setslot 1 node
		setslot 1 sideways ME
		setslot 16384 stable
		setslot 1 stable
		setslot 99 node ME
		links
		saveconfig
		flushslots
		slots
		reset gently
		reset hard
		bumpepoch`) {
		command := func(id string) []string { return strings.Fields("cluster " + strings.ReplaceAll(line, "ME", id)) }
		got, want := enginetest.Format(ours.do(command(m.id())...)), enginetest.Format(theirs.Do(command(theirID)...))
		if program.As == flavor.Default { // Valkey reworded this one.
			want = strings.Replace(want, "Invalid TCP ", "Invalid ", 1)
		}
		if got != want {
			t.Errorf("%s:\n got %s\nwant %s", strings.TrimSpace(line), got, want)
		}
	}
}

func TestClusterScanAndInfoAreThoseOfARealServer(t *testing.T) {
	realserver.ForEach(t, func(t *testing.T, program realserver.Program) {
		if !program.As.HasCommand("clusterscan") {
			return
		}
		theirs, m := program.StartIn(t, t.TempDir(), "--cluster-enabled", "yes"), form(t, 1, 0, "as", program.As.String())[0]
		theirs.Must("cluster", "addslotsrange", "0", "16383")
		awaitReal(t, theirs, "cluster_state:ok", "cluster", "info")
		ours := dial(t, m.port)
		lines := []string{
			"0", "x", "0-{06S}", "0-{06S}-x", "0-{06S}-0", "0-{06S}-7 slot 1", "0 slot 1 slot 1", "0 slot x", "0 slot", "0 count 0", "0 type x", "0 novalues",
			"0 match {a}*", "0 match a", "0-{Qi}-0 match {06S}*", "0-{06S}-0 match {Qi}*", "0 slot 0 match {Qi}*", "0-{06S}-0 slot 0 match {Qi}*",
		}
		for n := 0; n < 16384; n += 61 {
			lines = append(lines, fmt.Sprint("0 slot ", n))
		}
		for _, line := range lines {
			command := strings.Fields("clusterscan " + line)
			if got, want := enginetest.Format(ours.do(command...)), enginetest.Format(theirs.Do(command...)); got != want {
				t.Errorf("%s:\n got %s\nwant %s", line, got, want)
			}
		}
		if got, want := m.do("cluster info"), theirs.Must("cluster", "info").Text; got != strings.ReplaceAll(want, "epoch:0", "epoch:1") {
			t.Errorf("CLUSTER INFO:\n got %s\nwant %s", got, want)
		}
	})
}

func awaitReal(t *testing.T, s *realserver.Server, text string, args ...string) {
	t.Helper()
	testkit.Until(t, fmt.Sprintf("redis-server to answer %q with %s", args, text), func() bool {
		return strings.Contains(enginetest.Format(s.Do(args...)), text)
	})
}

func TestRealServerIsElectedVotesAndTakesASlot(t *testing.T) { realserver.ForEach(t, admitRealServer) }

func admitRealServer(t *testing.T, program realserver.Program) {
	theirs := program.StartIn(t, t.TempDir(), "--cluster-enabled", "yes")
	theirID := theirs.Must("cluster", "myid").Text
	c := form(t, 3, 1, "as", program.As.String())
	c[1].ok("set {c} kept") // slot 7365
	theirs.Must("cluster", "meet", "127.0.0.1", strconv.Itoa(c[0].port))
	awaitReal(t, theirs, "cluster_state:ok", "cluster", "info")
	awaitReal(t, theirs, "OK", "cluster", "replicate", c[1].id())
	awaitReal(t, theirs, "master_link_status:up", "info", "replication")
	for _, m := range c {
		m.await(theirID, "cluster replicas %s", c[1].id())
	}

	theirs.Must("cluster", "failover")
	awaitReal(t, theirs, "kept", "get", "{c}")
	testkit.Until(t, "the old primary to follow redis-server", func() bool {
		s := c[1].Snapshot()
		return s.PrimaryID == theirID && s.LinkUp
	})

	// With one primary gone, a majority needs the real server's vote.
	c[3].await(fmt.Sprintf("MOVED 7365 127.0.0.1:%d", theirs.Port), "get {c}")
	awaitReal(t, theirs, c[3].id(), "cluster", "replicas", c[0].id())
	c[0].Kill()
	c[3].ok("cluster failover force")
	awaitReal(t, theirs, fmt.Sprintf("MOVED 866 127.0.0.1:%d", c[3].port), "get", "hello")

	subscriber := dial(t, c[2].port)
	subscriber.want("[subscribe news 1]", "subscribe", "news")
	theirs.Must("publish", "news", "hello")
	subscriber.want("[message news hello]")

	c[2].await("1", "hset {a} f moved") // slot 15495
	if program.As.Has(flavor.FieldExpiry) {
		c[2].want("[1]", "hexpireat {a} 4000000000 fields 1 f")
	}
	theirs.Must("cluster", "setslot", "15495", "importing", c[2].id())
	c[2].ok("cluster setslot 15495 migrating %s", theirID)
	c[2].ok("migrate 127.0.0.1 %d {a} 0 60000", theirs.Port)
	theirs.Must("cluster", "setslot", "15495", "node", theirID)
	c[2].await(fmt.Sprintf("MOVED 15495 127.0.0.1:%d", theirs.Port), "hget {a} f")
	c[1].ok("readonly")
	c[1].await("moved", "hget {a} f")
	if program.As.Has(flavor.FieldExpiry) {
		c[1].want("[4000000000]", "hexpiretime {a} fields 1 f")
	}
}

func TestShutdownHandsOverToARealServerAndBack(t *testing.T) {
	realserver.ForEach(t, func(t *testing.T, program realserver.Program) {
		if !program.As.Has(flavor.ShutdownHandover) {
			return
		}
		theirs := program.StartIn(t, t.TempDir(), "--cluster-enabled", "yes", "--repl-diskless-sync-delay", "0",
			"--availability-zone", "east", "--cluster-announce-client-port", "6400")
		theirID := theirs.Must("cluster", "myid").Text
		settings := []string{"as", program.As.String(), "shutdown-on-sigterm", "failover", "cluster-node-timeout", "600000"}
		c := form(t, 3, 0, settings...)
		c[1].ok("config set availability-zone west cluster-announce-client-port 6401")
		theirs.Must("cluster", "meet", "127.0.0.1", strconv.Itoa(c[0].port))
		awaitReal(t, theirs, "cluster_state:ok", "cluster", "info")
		awaitReal(t, theirs, "OK", "cluster", "replicate", c[0].id())
		awaitReal(t, theirs, "MOVED 7365 127.0.0.1:6401", "get", "{c}")
		awaitReal(t, theirs, "west", "cluster", "slots")
		for _, m := range c {
			m.await(theirID, "cluster replicas %s", c[0].id())
		}
		c[0].ok("set hello ours")
		c[0].want("1", "wait 1 0")
		if err := c[0].Shutdown(); err != nil {
			t.Fatal(err)
		}
		awaitReal(t, theirs, "ours", "get", "hello")
		c[1].await("[127.0.0.1 6400 "+theirID+" [availability-zone east]]]", "cluster slots")

		back := startOn(t, c[0].disk, settings...)
		for _, m := range c[1:] {
			m.await(fmt.Sprint(":", back.port, "@"), "cluster replicas %s", theirID)
			back.await("direction from node "+m.id(), "cluster links")
		}
		theirs.Must("set", "hello", "theirs")
		awaitReal(t, theirs, "1", "wait", "1", "100")
		dial(t, theirs.Port).send("shutdown", "nosave", "failover")
		back.await("theirs", "get hello")
	})
}

func TestConfigPassesToARealServerAndBack(t *testing.T) {
	t.Parallel()
	m := form(t, 1, 0)[0]
	id, dir := m.id(), t.TempDir()
	m.Kill()
	// Redis 7.0 does not know the named fields.
	config := regexp.MustCompile(`,,tls-port=\S+`).ReplaceAllString(configOn(t, m.disk), "")
	file := filepath.Join(dir, "nodes.conf")
	if err := os.WriteFile(file, []byte(config), 0o600); err != nil {
		t.Fatal(err)
	}
	theirs := realserver.StartIn(t, dir, "--cluster-enabled", "yes")
	theirs.Must("cluster", "delslots", "0")
	theirs.Must("cluster", "saveconfig")
	theirs.Kill()

	written, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	if got := startOn(t, diskWith(t, string(written))).Snapshot(); got.ID != id || fmt.Sprint(got.Slots) != "[1-16383]" {
		t.Errorf("got node %s with slots %v", got.ID, got.Slots)
	}
}
