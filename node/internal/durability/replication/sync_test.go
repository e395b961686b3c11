package replication_test

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// wantInStep waits for replicas to reach a primary's offset, and compares their data.
func wantInStep(primary *nodetest.Node, replicas ...*nodetest.Node) {
	for _, replica := range replicas {
		replica.AwaitLink()
		replica.AwaitInfo("master_replid:" + primary.Info("master_replid"))
		replica.AwaitInfo("master_repl_offset:" + primary.Info("master_repl_offset"))
		replica.WantDigest(primary.Digest())
	}
}

// cutOff has a replica miss what a script writes.
func cutOff(primary, replica *nodetest.Node, script string) {
	replica.Pause()
	primary.Run("client kill type replica\n" + script)
	replica.Resume()
}

func TestReplicasGetTheDataBySnapshotAndByStream(t *testing.T) {
	t.Parallel()
	primary := nodetest.Start(t)
	early := primary.StartReplica()
	chained := early.StartReplica()
	early.Clock.Advance(time.Second) // a relative expiry would show
	primary.Run(nodetest.Sample)
	wantInStep(primary, early, chained, primary.StartReplica())

	early.Run(`set key 1 => -READONLY You can't write against a read only replica.
		replicaof 127.0.0.1 1 => OK Already connected to specified master
		role => ["slave" "127.0.0.1" 1 "connected" ` + primary.Info("master_repl_offset") + "]")
	primary.WantInfo("connected_slaves:2", "sync_full:2")
}

func TestWritesDuringALongSyncArriveOnce(t *testing.T) {
	t.Parallel()
	primary := nodetest.Start(t)
	primary.Run("debug populate 20000 key 100")
	replica := primary.StartPeer("replicaof 127.0.0.1 1")
	for i := 0; replica.Info("master_link_status") != "up"; i++ {
		primary.Run(fmt.Sprintf("append key:%d more\n del key:%d\n incr counter", i*7919%20000, i*104729%20000))
	}
	wantInStep(primary, replica)
	primary.WantInfo("sync_full:1")
}

// stalledInALoad returns a replica whose full sync, which replaces a key, never ends.
func stalledInALoad(t *testing.T, directive string) *nodetest.Node {
	primary := nodetest.Start(t, "rdbcompression no", "repl-backlog-size 1")
	replica := primary.StartReplica("loading-process-events-interval-bytes 1024", directive)
	primary.Run("set key old\n wait 1 0")
	replica.Run("config set key-load-delay 2000000000")
	cutOff(primary, replica, "set key "+strings.Repeat("x", 100_000))
	return replica
}

func TestAReplicaSaysThatItIsLoading(t *testing.T) {
	t.Parallel()
	replica := stalledInALoad(t, "repl-diskless-load disabled")
	replica.AwaitInfo("loading:1")
	replica.Refuses("get key", "LOADING")
	replica.WantInfo("slave_repl_offset:0", "async_loading:0")

	replica.Run("config set key-load-delay 0")
	testkit.Until(t, "it to give up", func() bool {
		replica.Clock.Advance(time.Minute)
		return strings.Contains(replica.Log(), "no answer within repl-timeout")
	})
	replica.AwaitLink()
	replica.Run("strlen key => 100000")
}

func TestAReplicaThatSwapsServesItsOldDataWhileItLoads(t *testing.T) {
	t.Parallel()
	replica := stalledInALoad(t, "repl-diskless-load swapdb")
	replica.AwaitInfo("async_loading:1")
	replica.Run(`get key => "old"`)
}

func TestAReplicaResumesAsFarBackAsTheBacklogGoes(t *testing.T) {
	t.Parallel()
	primary := nodetest.Start(t, "repl-backlog-size 16kb")
	replica := primary.StartReplica()
	cutOff(primary, replica, "set missed "+strings.Repeat("x", 16_000))
	wantInStep(primary, replica)
	primary.WantInfo("sync_full:1", "sync_partial_ok:1", "sync_partial_err:0")

	cutOff(primary, replica, "set missed "+strings.Repeat("y", 40_000))
	wantInStep(primary, replica)
	primary.WantInfo("sync_full:2", "sync_partial_ok:1", "sync_partial_err:1")
}

func TestEveryoneResumesFromAPromotedReplica(t *testing.T) {
	t.Parallel()
	old := nodetest.Start(t)
	heir, sibling := old.StartReplica(), old.StartReplica()
	chained := sibling.StartReplica()
	old.Run("incr counter\n wait 2 0 => 2")
	wantInStep(old, heir, chained)

	heir.Run("replicaof no one\n incr counter")
	heir.WantInfo("master_replid2:" + old.Info("master_replid"))
	sibling.Follow(heir.Port)
	old.Follow(heir.Port)
	wantInStep(heir, old, sibling, chained)
	heir.WantInfo("sync_full:0", "sync_partial_ok:2")
	sibling.WantInfo("sync_full:1")
}

func TestACleanRestartResumesFromTheSnapshot(t *testing.T) {
	t.Parallel()
	primary := nodetest.Start(t)
	replica := primary.StartReplica()
	primary.Run("incr counter\n wait 1 0")
	replica.Run("shutdown save => " + nodetest.Hangup)
	primary.Run("incr counter")
	replica.Restart()
	wantInStep(primary, replica)
	primary.WantInfo("sync_full:1", "sync_partial_ok:1")

	primary.Run("shutdown save => " + nodetest.Hangup)
	replica.AwaitInfo("master_link_status:down")
	primary.Restart()
	primary.Run("incr counter => 3")
	wantInStep(primary, replica)
	primary.WantInfo("sync_full:0", "sync_partial_ok:1")
}

func TestAPrimaryThatRestartsFromAnOldSnapshotIsNotResumedFrom(t *testing.T) {
	t.Parallel()
	primary := nodetest.Start(t)
	replica := primary.StartReplica()
	primary.Run("set key 1\n save\n set key 2\n wait 1 0")
	replica.Pause()
	primary.Restart()
	primary.Run("set key 3\n set other 4\n set third 5")
	replica.Resume()
	wantInStep(primary, replica)
	primary.WantInfo("sync_full:1", "sync_partial_ok:0")
}

func TestTheStreamOnTheWire(t *testing.T) {
	t.Parallel()
	primary := nodetest.Start(t)
	id := primary.Info("master_replid")
	link := primary.Dial()
	link.Run("psync ? -1 => FULLRESYNC " + id + " 0")
	var size int64
	if _, err := fmt.Fscanf(link.In, "$%d\n", &size); err != nil {
		t.Fatal(err)
	}
	if snapshot, _ := io.ReadAll(io.LimitReader(link.In, size)); !strings.HasPrefix(string(snapshot), "REDIS0010") {
		t.Fatalf("the snapshot is %q", snapshot)
	}
	primary.Run("set key 1 px 50000\n get key")
	primary.Clock.Advance(10 * time.Second)
	link.Run(`=> ["SELECT" "0"]
		=> ["SET" "key" "1" "PXAT" "1000000050000"]
		=> ["PING"]`)

	// The offset that PSYNC gives is that of the first byte that is missing.
	primary.Dial().Run(`replconf capa psync2
		psync ` + id + ` 24 => CONTINUE ` + id + `
		=> ["SET" "key" "1" "PXAT" "1000000050000"]`)
	for _, position := range []string{id + " 9999", id + " 0", strings.Repeat("0", 40) + " 24"} {
		if got := primary.Dial().Do("psync " + position); !strings.HasPrefix(got, "FULLRESYNC") {
			t.Errorf("PSYNC %s gets %s", position, got)
		}
	}
}

func TestAReplicaLeavesExpiryToItsPrimary(t *testing.T) {
	t.Parallel()
	primary := nodetest.Start(t)
	replica := primary.StartReplica()
	primary.Run("set key 1 ex 5\n wait 1 0")
	replica.Clock.Advance(6 * time.Second)
	replica.Run("get key => nil\n dbsize => 1")
	primary.Run("persist key\n wait 1 0")
	replica.Run(`get key => "1"`)
}

func TestEachEndDropsASilentLink(t *testing.T) {
	t.Parallel()
	primary := nodetest.Start(t, "repl-timeout 5")
	replica := primary.StartReplica("repl-timeout 5", "replica-serve-stale-data no")
	primary.Run("set key 1\n wait 1 0")

	primary.Pause()
	replica.Clock.Advance(5 * time.Second)
	replica.Run(`get key => "1"`)
	replica.Clock.Advance(time.Second)
	replica.Refuses("get key", "MASTERDOWN")
	primary.Resume()
	wantInStep(primary, replica)

	replica.Pause()
	testkit.Until(t, "the primary to give up", func() bool {
		primary.Clock.Advance(time.Second)
		return primary.Info("connected_slaves") == "0"
	})
}

func TestAReplicaNeedsThePassword(t *testing.T) {
	t.Parallel()
	primary := nodetest.Start(t, "requirepass secret")
	replica := primary.StartPeer("replicaof 127.0.0.1 1")
	testkit.Until(t, "the hint", func() bool { return strings.Contains(replica.Log(), "check primaryauth") })
	replica.Run("config set primaryauth secret")
	replica.AwaitLink()
}

func TestAReplicaThatChangesItsPrimaryUnblocksItsReadersAndKnowsItsDataAge(t *testing.T) {
	t.Parallel()
	primary := nodetest.Start(t)
	replica, locked := primary.StartReplica(), primary.StartPeer("requirepass secret")
	reader := replica.Dial()
	reader.Send("xread block 0 streams news $")
	replica.AwaitInfo("blocked_clients:1")
	replica.Run(fmt.Sprint("replicaof 127.0.0.1 ", locked.Port))
	if got := reader.Read(); !strings.HasPrefix(got, "-UNBLOCKED") || reader.Read() != nodetest.Hangup {
		t.Errorf("the reader got %s, and is to be hung up on", got)
	}
	replica.Clock.Advance(3 * time.Second)
	replica.Run("replicaof 127.0.0.1 9")
	replica.WantInfo("master_link_down_since_seconds:3")
}

func TestLazyfreeDirectivesChooseUnlinkOrDel(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ directive, cause string }{
		{"expire", "pexpireat key 1"},
		{"expire", "getex key pxat 1"},
		{"expire", "set key 2 pxat 1"},
		{"eviction", "config set maxmemory-policy allkeys-random maxmemory 1\n ping"},
	} {
		for setting, want := range map[string]string{"yes": "unlink", "no": "del"} {
			primary := nodetest.Start(t, "lazyfree-lazy-"+c.directive+" "+setting)
			replica := primary.StartReplica()
			primary.Run("set key 1\n" + c.cause + "\n wait 1 0")
			if got := replica.Do("info commandstats"); !strings.Contains(got, "cmdstat_"+want+":calls=1,") {
				t.Errorf("%s, with lazyfree-lazy-%s %s: the replica ran %s", c.cause, c.directive, setting, got)
			}
		}
	}
}
