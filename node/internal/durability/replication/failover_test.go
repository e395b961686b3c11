package replication_test

import (
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
)

func TestFailoverSwapsRolesWithNoLostWrite(t *testing.T) {
	t.Parallel()
	old := nodetest.Start(t)
	bystander, heir := old.StartReplica(), old.StartReplica()
	heir.Pause()
	old.Run("incr counter\n failover to 127.0.0.1 3 => OK")
	held := block(old, "incr counter")
	old.WantInfo("master_failover_state:waiting-for-sync")
	old.Run(`failover => -ERR FAILOVER already in progress.
		replicaof no one => -ERR REPLICAOF not allowed while failing over.`)

	heir.Resume()
	held.Run("=> -READONLY You can't write against a read only replica.")
	heir.Run("incr counter => 2")
	wantInStep(heir, old, bystander)
	heir.WantInfo("sync_full:0", "sync_partial_ok:1")
	old.WantInfo("master_failover_state:no-failover")
}

func TestFailoverThatIsGivenUpLetsWritesGoOn(t *testing.T) {
	t.Parallel()
	primary := nodetest.Start(t)
	replica := primary.StartReplica()
	replica.Pause()
	for _, giveUp := range []func(){
		func() { primary.Clock.Advance(time.Second) },
		func() { primary.Run("failover abort => OK") },
	} {
		primary.Run("incr counter\n failover timeout 1000")
		held := block(primary, "set key 1")
		giveUp()
		held.Run("=> OK")
	}

	replica.Resume()
	replica.Run("acl setuser default -psync")
	primary.Run("failover")
	primary.AwaitInfo("master_failover_state:no-failover")
	primary.Run("set key 2")
	wantInStep(primary, replica)
}

func TestForcedFailoverDoesNotWaitForEver(t *testing.T) {
	t.Parallel()
	old := nodetest.Start(t)
	heir := old.StartReplica()
	heir.Pause()
	old.Run("set key 1\n failover to 127.0.0.1 2 timeout 100 force")
	old.Clock.Advance(100 * time.Millisecond)
	old.WantInfo("master_failover_state:failover-in-progress")
	heir.Resume()
	heir.Await("set other 1", "OK")
	wantInStep(heir, old)
}

func TestFailoverRefusals(t *testing.T) {
	t.Parallel()
	primary := nodetest.Start(t)
	primary.Run("failover => -ERR FAILOVER requires connected replicas.")
	primary.StartReplica().Run("failover => -ERR FAILOVER is not valid when server is a replica.")
	primary.Run(`failover abort => -ERR No failover in progress.
		failover to 127.0.0.1 9 => -ERR FAILOVER target HOST and PORT is not a replica.
		failover to 127.0.0.1 2 force => -ERR FAILOVER with force option requires both a timeout and target HOST and IP.
		failover timeout 0 => -ERR FAILOVER timeout must be greater than 0
		failover to 127.0.0.1 => -ERR syntax error`)
}
