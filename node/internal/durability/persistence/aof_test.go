package persistence_test

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// The files of a new AOF.
const (
	manifest  = "appendonlydir/appendonly.aof.manifest"
	base      = "appendonlydir/appendonly.aof.1.base.rdb"
	increment = "appendonlydir/appendonly.aof.1.incr.aof"
)

func bootFrom(t *testing.T, files nodetest.Files, directives ...string) *nodetest.Node {
	t.Helper()
	n := nodetest.New(t, nodetest.DiskWith(files), directives...)
	if err := n.Boot(); err != nil {
		t.Fatalf("%v, with the files %q", err, files)
	}
	return n
}

func wantNames(t *testing.T, n *nodetest.Node, want ...string) {
	t.Helper()
	if got := slices.Sorted(maps.Keys(n.Disk.Files())); !slices.Equal(got, slices.Sorted(slices.Values(want))) {
		t.Errorf("the files are %q, want %q", got, want)
	}
}

func awaitRewrite(n *nodetest.Node) {
	n.AwaitInfo("aof_rewrite_scheduled:0")
	n.AwaitInfo("aof_rewrite_in_progress:0")
}

func rewrite(n *nodetest.Node) {
	n.Run("bgrewriteaof => Background append only file rewriting started")
	awaitRewrite(n)
}

// hold makes changes to the files with an ending wait, until release is called.
func hold(t *testing.T, n *nodetest.Node, op nodetest.Op, ending string) (awaitHeld, release func()) {
	reached, released := make(chan struct{}, 1), make(chan struct{})
	n.Disk.SetFault(func(got nodetest.Op, name string) error {
		if got == op && strings.HasSuffix(name, ending) {
			select {
			case reached <- struct{}{}:
			default:
			}
			select {
			case <-released:
			case <-t.Context().Done():
			}
		}
		return nil
	})
	return func() { <-reached }, func() { close(released) }
}

func TestEveryWayBackFromDiskGivesTheSameData(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "appendonly yes")
	n.Run(nodetest.Sample)
	want := n.Digest()
	n.Clock.Advance(time.Hour) // a relative expiry would show
	for range 2 {
		n.Restart()
		n.WantDigest(want)
		n.Run("debug loadaof => OK")
		n.WantDigest(want)
		n.Run("debug reload => OK")
		n.WantDigest(want)
		rewrite(n)
	}
	wantNames(t, n, manifest, "appendonlydir/appendonly.aof.3.base.rdb", "appendonlydir/appendonly.aof.3.incr.aof", "dump.rdb")
}

func TestKeysExpireWhileTheNodeIsDown(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "appendonly yes")
	n.Run(`set counter 1 ex 10
		incr counter
		set kept 1 ex 10
		persist kept`)
	n.Kill()
	n.Clock.Advance(time.Minute)
	n.Restart()
	n.Run(`get kept => "1"
		incr counter => 1`)
	n.Restart()
	n.Run(`get counter => "1"
		ttl counter => -1`)
}

func TestFsyncPolicies(t *testing.T) {
	t.Parallel()
	synced := func(n *nodetest.Node) bool { return strings.Contains(n.Disk.AfterPowerCut()[0][increment], "precious") }
	write := func(policy string) *nodetest.Node {
		n := nodetest.Start(t, "appendonly yes", "appendfsync "+policy)
		n.Run("set key precious")
		if !strings.Contains(n.Disk.Files()[increment], "precious") {
			t.Errorf("%s: the reply came before the write", policy)
		}
		if synced(n) != (policy == "always") {
			t.Errorf("%s: at the reply, synced is %v", policy, synced(n))
		}
		n.Clock.Advance(time.Second)
		return n
	}
	write("always")

	everySecond := write("everysec")
	testkit.Until(t, "the fsync", func() bool { return synced(everySecond) })

	never := write("no")
	if never.WantInfo("aof_pending_bio_fsync:0"); synced(never) {
		t.Error("appendfsync no has synced")
	}
	if never.Run("shutdown => " + nodetest.Hangup); !synced(never) {
		t.Error("a shutdown has not synced")
	}
}

func TestWritesDuringARewriteAreKeptOnce(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "appendonly yes")
	n.Run("debug populate 3000\n incr counter")
	awaitHeld, release := hold(t, n, nodetest.Write, ".base.rdb")
	n.Run("bgrewriteaof")
	awaitHeld()
	n.Run(`incr counter
		append key:7 more
		del key:2999
		bgrewriteaof => -ERR Background append only file rewriting already in progress
		bgsave schedule => Background saving scheduled`)
	n.Refuses("bgsave", "Another child process is active")
	want := n.Digest()
	bootFrom(t, n.Disk.Files(), "appendonly yes").Run(`get counter => "2"`)

	release()
	awaitRewrite(n)
	n.AwaitInfo("rdb_changes_since_last_save:0")
	n.Restart()
	n.WantDigest(want)
}

func TestAGrownAOFIsRewritten(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "appendonly yes", "auto-aof-rewrite-min-size 1kb")
	n.Run("set key small")
	n.WantInfo("aof_rewrites:0")
	n.Run("set key " + strings.Repeat("x", 1024))
	awaitRewrite(n)
	n.Run("set other small")
	n.WantInfo("aof_rewrites:1", "aof_last_bgrewrite_status:ok")
}

func TestTurningTheAOFOnAndOff(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t)
	n.Run("set before 1")
	wantNames(t, n)
	awaitHeld, release := hold(t, n, nodetest.Write, ".base.rdb")
	n.Run("config set appendonly yes")
	awaitHeld()
	n.Run("set during 1")
	n.Refuses("shutdown", "Errors trying to SHUTDOWN")
	release()
	awaitRewrite(n)
	n.Run(`set after 1
		config set appendonly no
		set off 1`)
	bootFrom(t, n.Disk.Files(), "appendonly yes").Run(`mget before during after off => ["1" "1" "1" nil]`)
}

// A real server would start empty, and later save over the snapshot.
func TestANewAOFStartsFromTheSnapshot(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t)
	n.Run("set key 1\n save")
	n = bootFrom(t, n.Disk.Files(), "appendonly yes")
	n.Run("incr key => 2")
	n.Restart()
	n.Run(`get key => "2"`)
}
