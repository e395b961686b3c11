package replication_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// wantRules waits for a node's events of a kind to have some rules, and returns the last.
func wantRules(t *testing.T, n *nodetest.Node, kind event.Kind, want ...event.Rule) event.Event {
	t.Helper()
	testkit.Until(t, string(kind), func() bool { return len(n.Events(kind)) >= len(want) })
	events := n.Events(kind)[:len(want)]
	if !slices.EqualFunc(events, want, func(e event.Event, rule event.Rule) bool { return e.Rule == rule }) {
		t.Fatalf("want %v, got %+v", want, events)
	}
	return events[len(events)-1]
}

func TestAFullSyncTellsItsReason(t *testing.T) {
	t.Parallel()
	primary := nodetest.Start(t, "repl-backlog-size 16kb")
	replica := primary.StartReplica()
	cutOff(primary, replica, "set missed "+strings.Repeat("y", 40_000))
	if e := wantRules(t, primary, event.FullSyncStarted, event.NoHistory, event.BacklogOverrun); e.Peer != 2 || e.Grounds.Offset == 0 {
		t.Errorf("got %+v", e)
	}
	wantInStep(primary, replica)
	replica.Run("replicaof no one\n set own write\n replicaof 127.0.0.1 1")
	wantRules(t, primary, event.FullSyncStarted, event.NoHistory, event.BacklogOverrun, event.OtherHistory)
}

func TestADroppedReplicaIsToldWithItsReason(t *testing.T) {
	t.Parallel()
	for rule, cause := range map[event.Rule]func(primary, replica *nodetest.Node){
		event.TimedOut: func(primary, replica *nodetest.Node) {
			replica.Pause()
			testkit.Until(t, "the time-out", func() bool {
				primary.Clock.Advance(time.Minute)
				return primary.Info("connected_slaves") == "0"
			})
		},
		event.OutputLimit: func(primary, replica *nodetest.Node) {
			replica.Pause()
			primary.Run(`config set repl-backlog-size 16kb client-output-buffer-limit "replica 32kb 0 0"`)
			testkit.Until(t, "the buffer to fill", func() bool {
				primary.Run("setrange key 0 " + strings.Repeat("x", 200_000))
				return primary.Info("connected_slaves") == "0"
			})
		},
		event.DataReplaced: func(primary, _ *nodetest.Node) {
			primary.StartPeer()
			primary.Follow(3)
		},
	} {
		primary := nodetest.Start(t)
		cause(primary, primary.StartReplica())
		if e := wantRules(t, primary, event.ReplicaDropped, rule); e.Peer != 2 {
			t.Errorf("got %+v", e)
		}
	}
}
