package replication_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
	"github.com/shardlab/shardlab/node/internal/testbed/realserver"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// Once the stream is in database 5, no SELECT tells those who join it later.
func TestWhoeverJoinsTheStreamKnowsItsDatabase(t *testing.T) {
	t.Parallel()
	primary := nodetest.Start(t)
	middle := primary.StartReplica()
	primary.Run("multi \n set zero 0 \n select 5 \n incr n \n exec")
	wantInStep(primary, middle)

	cutOff(primary, middle, "incr n")
	wantInStep(primary, middle)
	last := middle.StartReplica()
	primary.Run("incr n")
	wantInStep(primary, middle, last)

	last.Run("save")
	last.Kill()
	primary.Run("incr n")
	last.Restart()
	last.Follow(middle.Port)
	wantInStep(primary, middle, last)
	middle.WantInfo("sync_full:1", "sync_partial_ok:1")

	middle.Run("replicaof no one \n incr zero")
	wantInStep(middle, last)
}

func TestAReplicaStopsAtADatabaseThatItLacks(t *testing.T) {
	t.Parallel()
	for _, script := range []string{"select 2 \n set key two", "move key 2", "copy key key db 2", "swapdb 0 2"} {
		primary := nodetest.Start(t)
		replica := primary.StartReplica("databases 2")
		primary.Run("set key zero \n" + script)
		testkit.Until(t, "the refusal", func() bool {
			return strings.Contains(replica.Log(), `"key" is in database 2, and there are only databases 0 to 1: set databases to 3`)
		})
		replica.Run(`get key => "zero"`)
	}
}

func TestDatabasesPassThroughARealServer(t *testing.T) {
	realserver.ForEach(t, func(t *testing.T, program realserver.Program) {
		first := nodetest.Start(t, "as "+program.As.String(), patient)
		first.Run("set key 0 \n select 3 \n debug populate 1500 \n select 15 \n rpush key a b")
		middle := program.StartIn(t, t.TempDir(), "--repl-diskless-sync-delay", "0", "--propagation-error-behavior", "panic")
		middle.Must("replicaof", "127.0.0.1", strconv.Itoa(first.RealPort()))
		awaitInfo(t, middle, "master_link_status:up")
		first.Run("rpush key c \n wait 1 0 => 1")
		last := first.StartPeer("as "+program.As.String(), patient)
		last.Follow(first.Admit(middle.Addr()))
		first.Run("rpush key d \n multi \n move key 7 \n select 7 \n copy key copy db 0 \n exec \n swapdb 3 7 \n wait 1 0 => 1")
		tickUntil(t, last, func() bool { return last.Info("master_repl_offset") == first.Info("master_repl_offset") })
		last.WantDigest(first.Digest())

		middle.Must("replicaof", "no", "one")
		for _, line := range []string{"select 7", "multi", "flushdb", "select 9", "set key nine", "exec"} {
			middle.Must(strings.Fields(line)...)
		}
		tickUntil(t, last, func() bool { return last.Do("select 9")+last.Do("get key") == `OK"nine"` })
		last.Run("select 7 \n dbsize => 0 \n select 3 \n llen key => 4")
	})
}
