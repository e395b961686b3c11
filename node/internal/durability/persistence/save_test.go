package persistence_test

import (
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
)

func TestOnlyWhatWasSavedComesBack(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t)
	n.Run(nodetest.Sample)
	want := n.Digest()
	n.Clock.Advance(time.Minute)
	n.Run(`save => OK
		lastsave => 1000000060
		set unsaved 1`)
	n.WantInfo("rdb_changes_since_last_save:1", "rdb_saves:1")
	for _, files := range n.Disk.AfterPowerCut() {
		bootFrom(t, files).WantDigest(want)
	}
	n.Run("debug reload nosave")
	n.WantDigest(want)
}

func TestABackgroundSaveIsOfOneMoment(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t)
	n.Run("debug populate 3000")
	want := n.Digest()
	awaitHeld, release := hold(t, n, nodetest.Write, "dump.rdb")
	n.Run("bgsave => Background saving started")
	awaitHeld()
	n.Run(`set key:1 changed
		del key:2999
		set new 1
		save => -ERR Background save already in progress
		bgsave => -ERR Background save already in progress
		bgsave now => -ERR syntax error
		bgrewriteaof => Background append only file rewriting scheduled`)
	release()
	n.AwaitInfo("rdb_bgsave_in_progress:0")
	n.WantInfo("rdb_changes_since_last_save:3", "rdb_last_bgsave_status:ok")
	n.Restart()
	n.WantDigest(want)
}

func TestSavePointNeedsBothItsTimeAndItsChanges(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "save 60 2")
	n.Run("mset a 1 b 2")
	n.Clock.Advance(59 * time.Second)
	n.WantInfo("rdb_saves:0")
	n.Clock.Advance(time.Second)
	n.AwaitInfo("rdb_changes_since_last_save:0")

	n.Run("set c 3")
	n.Clock.Advance(2 * time.Minute)
	n.WantInfo("rdb_saves:1")
	n.Restart()
	n.Run("dbsize => 2")
}

func TestFlushedKeysDoNotComeBack(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "save 3600 1")
	n.Run("set key 1\n save\n flushall")
	n.WantInfo("rdb_saves:1", "rdb_bgsave_in_progress:0") // Valkey counts only SAVE and background saves
	n.Restart()
	n.Run("dbsize => 0")
}

func TestFlushAllWithSavePointsLeavesNothingUnsaved(t *testing.T) {
	t.Parallel()
	for _, appendOnly := range []string{"appendonly yes", "appendonly no"} {
		for _, before := range []string{"ping", "mset a 1 b 2", "set a 1\n save\n set b 2", nodetest.Sample} {
			n := nodetest.Start(t, "save 3600 1", appendOnly)
			n.Run(before)
			functions := n.Do("function list")
			n.Clock.Advance(time.Minute)
			n.Run("flushall")
			n.WantInfo("rdb_changes_since_last_save:0", "rdb_bgsave_in_progress:0", "rdb_last_save_time:1000000060")
			n.Restart()
			n.Run("dbsize => 0\n function list => " + functions)
			if lost := n.Events(event.WritesLost); len(lost) > 0 {
				t.Errorf("%s: %s", appendOnly, lost[0].Text)
			}
		}
	}
}

func TestFlushAllCallsOffABackgroundSave(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "rdb-key-save-delay 2000000000")
	n.Run("set key 1\n bgsave\n flushall")
	n.AwaitInfo("rdb_bgsave_in_progress:0")
	wantNames(t, n)
}

func TestHugeValuesAreSavedAsTheyWere(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t)
	fill := `eval "for i = 1, 4000 do local long = i .. string.rep('x', 80) redis.call('hset', 'hash', i, long) redis.call('sadd', 'set', long) ` +
		`redis.call('zadd', 'zset', i, long) redis.call('rpush', 'list', long) redis.call('xadd', 'stream', i, 'f', long) ` +
		`redis.call('append', 'noise', redis.sha1hex(i) .. redis.sha1hex(long)) end" 0`
	n.Run("debug populate 3000\nselect 3\n" + fill + "\nsetrange zeros 1000000 x\npexpire hash 100000\nselect 5\ndebug populate 3000\nselect 3")
	want := n.Digest()
	awaitHeld, release := hold(t, n, nodetest.Write, "dump.rdb")
	n.Run("bgsave")
	awaitHeld()
	n.Run(`hset hash 1 changed new 1
		hdel hash 2
		spop set 100
		zpopmin zset 100
		lset list 0 changed
		xdel stream 7
		setrange zeros 0 changed
		rename noise moved
		setrange moved 0 changed`)
	release()
	n.AwaitInfo("rdb_bgsave_in_progress:0")
	n.Restart()
	n.WantDigest(want)
}
