package persistence_test

import (
	"maps"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

var (
	full     = nodetest.Failing(syscall.ENOSPC, nodetest.Write)
	readOnly = nodetest.Failing(syscall.EROFS, nodetest.Create, nodetest.Write, nodetest.Truncate, nodetest.Rename, nodetest.Remove)
)

func TestAWriteThatTheDiskRefusesIsNotAcknowledged(t *testing.T) {
	t.Parallel()
	for name, fault := range map[string]nodetest.Fault{
		"full": full, "read-only": readOnly, "failing fsync": nodetest.Failing(syscall.EIO, nodetest.Sync),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			const refusal = "-MISCONF Errors writing to the AOF file: "
			n := nodetest.Start(t, "appendonly yes", "appendfsync always")
			n.Run("set before 1")
			n.Disk.SetFault(fault)
			n.Send("incr first", "get before", "multi", "incr second", "exec")
			for _, want := range []string{refusal, `"1"`, "OK", "QUEUED", refusal} {
				if got := n.Read(); !strings.HasPrefix(got, want) {
					t.Errorf("got %s, want %s", got, want)
				}
			}
			n.Clock.Advance(time.Second)
			n.Refuses("set refused 1", refusal)
			n.Refuses("ping", refusal)
			n.WantInfo("aof_last_write_status:err")
			bootFrom(t, n.Disk.Files(), "appendonly yes").Run(`get before => "1"`)

			n.Disk.SetFault(nil)
			n.Clock.Advance(time.Second)
			n.Run("set after 1 => OK")
			want := n.Digest()
			n.Restart()
			n.WantDigest(want)
		})
	}
}

func TestAFailedBackgroundFsyncStopsWrites(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "appendonly yes")
	n.Disk.SetFault(nodetest.Failing(syscall.EIO, nodetest.Sync))
	n.Run("set key 1")
	n.Send("waitaof 1 0 100")
	other := n.Dial()
	other.AwaitInfo("aof_last_write_status:err")
	other.Refuses("set key 2", "MISCONF")
	n.Clock.Advance(100 * time.Millisecond)
	n.Run("=> [0 0]")
}

func TestAFailedSaveLeavesTheOldSnapshotAndStopsWrites(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "save 3600 1")
	n.Run("set key 1\n save\n set key 2")
	before := n.Disk.Files()
	n.Disk.SetFault(full)
	n.Refuses("save", syscall.ENOSPC.Error())
	n.Run("bgsave")
	n.AwaitInfo("rdb_last_bgsave_status:err")
	n.Refuses("set key 3", "MISCONF")
	if after := n.Disk.Files(); !maps.Equal(after, before) {
		t.Errorf("%q became %q", before, after)
	}

	n.Disk.SetFault(nil)
	n.Clock.Advance(5 * time.Second)
	n.Await("set key 3", "OK")
}

func TestARewriteThatFailsAtAnyStepLosesNothing(t *testing.T) {
	t.Parallel()
	for _, step := range []struct {
		op     nodetest.Op
		ending string
	}{
		{nodetest.Create, ".2.incr.aof"}, {nodetest.Write, ".tmp"}, {nodetest.Rename, ".manifest"},
		{nodetest.Write, ".base.rdb"}, {nodetest.Sync, ".base.rdb"}, {nodetest.Remove, ".1.base.rdb"},
	} {
		n := nodetest.Start(t, "appendonly yes")
		n.Run("incr counter")
		n.Disk.SetFault(func(op nodetest.Op, name string) error {
			if op == step.op && strings.HasSuffix(name, step.ending) {
				return syscall.EIO
			}
			return nil
		})
		rewrite(n)
		n.WantInfo("aof_last_bgrewrite_status:err")
		n.Run("incr counter => 2")
		bootFrom(t, n.Disk.Files(), "appendonly yes").Run(`get counter => "2"`)

		n.Disk.SetFault(nil)
		rewrite(n)
		wantNames(t, n, manifest, "appendonlydir/appendonly.aof.3.base.rdb", "appendonlydir/appendonly.aof.3.incr.aof")
	}
}

func TestANodeDoesNotStartOnAReadOnlyDisk(t *testing.T) {
	t.Parallel()
	for _, files := range []nodetest.Files{nil, aofOf(commands("set a 1"))} {
		n := nodetest.New(t, nodetest.DiskWith(files), "appendonly yes")
		n.Disk.SetFault(readOnly)
		if err := n.Boot(); err == nil || !strings.Contains(err.Error(), syscall.EROFS.Error()) {
			t.Errorf("got %v", err)
		}
	}
}

func TestAReplicaOutlastsAFullDisk(t *testing.T) {
	t.Parallel()
	primary := nodetest.Start(t)
	replica := primary.StartReplica("appendonly yes", "auto-aof-rewrite-min-size 1kb")
	replica.Disk.SetFault(full)
	primary.Run("set small 1\n wait 1 0 => 1")
	replica.WantInfo("aof_last_write_status:err")

	// It does not hoard what it cannot write: a rewrite will cover it.
	primary.Run("set large " + strings.Repeat("x", 2000) + "\n wait 1 0 => 1")
	replica.WantInfo("aof_last_write_status:err", "aof_buffer_length:0")

	replica.Disk.SetFault(nil)
	testkit.Until(t, "the AOF to be whole again", func() bool {
		replica.Clock.Advance(time.Second)
		awaitRewrite(replica)
		return replica.Info("aof_last_write_status") == "ok"
	})
	bootFrom(t, replica.Disk.Files(), "appendonly yes").WantDigest(primary.Digest())
}
