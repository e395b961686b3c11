package replication_test

import (
	"testing"

	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
)

func TestClientPauseMakesAReplicaLag(t *testing.T) {
	t.Parallel()
	primary := nodetest.Start(t)
	replica := primary.StartReplica()
	replica.Run("client pause 100000 write")
	primary.Run("set key 1")
	replica.AwaitInfo("slave_read_repl_offset:" + primary.Info("master_repl_offset"))
	replica.Run("get key => nil\n client unpause")
	replica.Await("get key", `"1"`)
}
