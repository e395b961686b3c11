package replication_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
)

func wantLost(t *testing.T, n *nodetest.Node, rule event.Rule, counts ...int) {
	t.Helper()
	var got, want []string
	for _, e := range n.Events(event.WritesLost) {
		got = append(got, fmt.Sprint(e.Rule, " ", e.Count))
	}
	for _, count := range counts {
		want = append(want, fmt.Sprint(rule, " ", count))
	}
	if strings.Join(got, ", ") != strings.Join(want, ", ") {
		t.Errorf("node %d has lost %q, want %q", n.Port, got, want)
	}
}

func TestADeposedPrimaryCountsTheWritesThatItLoses(t *testing.T) {
	t.Parallel()
	for name, meanwhile := range map[string]func(*nodetest.Node){
		"running":   func(*nodetest.Node) {},
		"restarted": (*nodetest.Node).Restart,
		"rewritten and restarted": func(n *nodetest.Node) {
			n.Run("bgrewriteaof")
			n.AwaitInfo("aof_rewrite_in_progress:0")
			n.Restart()
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			old := nodetest.Start(t, "appendonly yes")
			heir := old.StartReplica()
			old.Run("set kept 1\n wait 1 0")
			heir.Run("replicaof no one\n set newer 1")
			// Neither a read, a write that changes nothing nor an error is a lost write.
			old.Run(`mset a 1 b 2
				get a
				del nothing
				multi
				incr a
				incr b
				exec`)
			old.Refuses("lpop a", "WRONGTYPE")
			meanwhile(old)

			old.Follow(heir.Port)
			wantInStep(heir, old)
			wantLost(t, old, event.HistoriesParted, 3)
			wantLost(t, heir, "")
		})
	}
}

func TestAFullSyncAloneLosesNothing(t *testing.T) {
	t.Parallel()
	old := nodetest.Start(t, "appendonly yes")
	heir := old.StartReplica("appendonly yes")
	old.Run("set kept 1\n wait 1 0")
	old.Kill()
	heir.Run("replicaof no one\n set newer 1")
	heir.Restart()
	heir.Run("replicaof no one")
	old.Restart()
	old.Follow(heir.Port)
	wantInStep(heir, old)
	wantLost(t, old, "")
	wantLost(t, heir, "")
}

func TestAReplicaSpeaksForAPrimaryThatComesBackEmpty(t *testing.T) {
	t.Parallel()
	primary := nodetest.Start(t)
	primary.Run("set before 1")
	replica := primary.StartReplica()
	primary.Run("set after 1\n wait 1 0")
	primary.Restart()
	primary.Run("set other 1")
	wantInStep(primary, replica)
	wantLost(t, replica, event.PrimaryForgot, 2)
	wantLost(t, primary, "")
}

func TestANodeThatDiesCountsWhatItNeverSaved(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t)
	n.Run("incr a\n save\n incr a\n incr a")
	n.Kill()
	wantLost(t, n, event.NeverSaved, 2)
}

// INFO comes a round trip earlier, and a promotion may fall in between.
func TestTheAnswerToPSYNCTellsOurReplicasOfThePast(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t)
	n.Run("set key 1")
	past := n.Info("master_replid") + "=" + n.Info("master_repl_offset")
	n.Run("debug change-repl-id")
	answer := "FULLRESYNC " + n.Info("master_replid") + " 29"
	n.Dial().Run("psync ? -1 => " + answer)
	n.Dial().Run("replconf capa shardlab-lineage\n psync ? -1 => " + answer + " ancestors:" + past)
}
