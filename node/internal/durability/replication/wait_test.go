package replication_test

import (
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// block sends a command that has to wait, and returns the client that does.
func block(n *nodetest.Node, lines ...string) *nodetest.Client {
	waiting := n.Dial()
	for _, line := range lines[:len(lines)-1] {
		waiting.Run(line)
	}
	waiting.Send(lines[len(lines)-1])
	n.AwaitInfo("blocked_clients:1")
	return waiting
}

func TestWaitCountsTheReplicasThatHaveTheClientsWrites(t *testing.T) {
	t.Parallel()
	primary := nodetest.Start(t)
	primary.StartReplica()
	slow := primary.StartReplica()
	slow.Refuses("wait 0 0", "WAIT cannot be used with replica instances")
	primary.Run("set earlier 1\n wait 2 0 => 2")

	slow.Pause()
	waiting := block(primary, "set key 1", "wait 1 0 => 1", "wait 2 100")
	primary.Run("wait 2 0 => 2") // this client's writes are there
	primary.Clock.Advance(100 * time.Millisecond)
	waiting.Run(`=> 1
		multi
		wait 2 0
		exec => [1]
		wait 1 -1 => -ERR timeout is negative`)

	waiting.Send("wait 2 0")
	slow.Resume()
	waiting.Run("=> 2")
}

func TestWaitEndsWhenItsPrimaryIsDemoted(t *testing.T) {
	t.Parallel()
	primary := nodetest.Start(t)
	waiting := block(primary, "wait 1 0")
	primary.Follow(primary.StartPeer().Port)
	waiting.Run("=> -UNBLOCKED force unblock from blocking operation, instance state changed (master -> replica?)")
}

func TestWaitAOFCountsTheDisksThatHaveSynced(t *testing.T) {
	t.Parallel()
	primary := nodetest.Start(t, "appendonly yes")
	durable := primary.StartReplica("appendonly yes", "appendfsync always")
	lazy, none := primary.StartReplica("appendonly yes"), primary.StartReplica()
	durable.Refuses("waitaof 0 0 0", "WAITAOF cannot be used with replica instances")
	primary.Run("set key 1\n waitaof 1 1 0 => [1 1]")

	waiting := block(primary, "set key 2", "wait 3 0 => 3", "waitaof 1 2 0")
	testkit.Until(t, "the second fsync", func() bool {
		lazy.Clock.Advance(time.Second)
		return primary.Info("blocked_clients") == "0"
	})
	waiting.Run("=> [1 2]")

	none.Run("replicaof no one\n waitaof 0 0 0 => [0 0]")
	none.Refuses("waitaof 1 0 0", "appendonly is disabled")
}

func TestWaitAOFFailsWhenTheAOFIsTurnedOff(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "appendonly yes", "appendfsync no")
	waiting := block(n, "set key 1", "waitaof 1 0 0")
	n.Run("config set appendonly no")
	waiting.Run("=> -ERR WAITAOF cannot be used when numlocal is set but appendonly is disabled.")
}

func TestWaitAOFEndsWhenFsyncIsTurnedOn(t *testing.T) {
	t.Parallel()
	for _, policy := range []string{"everysec", "always"} {
		n := nodetest.Start(t, "appendonly yes", "appendfsync no")
		waiting := block(n, "set key 1", "waitaof 1 0 0")
		n.Run("config set appendfsync " + policy)
		n.Clock.Advance(time.Second)
		waiting.Run("=> [1 0]")
	}
}

func TestMinReplicasToWrite(t *testing.T) {
	t.Parallel()
	primary := nodetest.Start(t, "min-slaves-to-write 1", "min-slaves-max-lag 3")
	primary.Run("set key 1 => -NOREPLICAS Not enough good replicas to write.\n get key => nil")
	replica := primary.StartReplica()
	primary.Run("set key 1\n wait 1 0")

	replica.Pause()
	primary.Clock.Advance(3 * time.Second)
	primary.Run("set key 2")
	testkit.Until(t, "the replica to lag", func() bool {
		primary.Clock.Advance(time.Second)
		return primary.Info("min_slaves_good_slaves") == "0"
	})
	primary.Refuses("set key 3", "NOREPLICAS")

	replica.Resume()
	replica.Clock.Advance(time.Second)
	primary.Await("set key 3", "OK")
}
