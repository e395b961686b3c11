package node_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

func TestASnapshotSaysWhyAReplicaCannotSync(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ primary, replica, want, cure string }{
		{"requirepass secret", "", "NOAUTH ", "acl setuser default nopass"},
		{"requirepass secret", "masterauth other", "WRONGPASS ", "config set requirepass other"},
		{"user default on nopass +@all -psync", "", "NOPERM ", "acl setuser default +psync"},
	} {
		primary := nodetest.Start(t, c.primary)
		replica := primary.StartPeer(c.replica, fmt.Sprint("replicaof 127.0.0.1 ", primary.Port))
		testkit.Until(t, c.want, func() bool { return strings.HasPrefix(replica.Snapshot().LinkError, c.want) })
		control(t, connect(t, primary), c.cure)
		if replica.AwaitLink(); replica.Snapshot().LinkError != "" {
			t.Errorf("in sync, it still says %q", replica.Snapshot().LinkError)
		}
	}
}

func TestALinkErrorGoesWithItsPrimary(t *testing.T) {
	t.Parallel()
	silent := nodetest.Start(t)
	dead := silent.StartPeer()
	silent.Pause()
	dead.Kill()
	replica := silent.StartPeer(fmt.Sprint("replicaof 127.0.0.1 ", dead.Port))
	testkit.Until(t, "a failure", func() bool {
		replica.Clock.Advance(time.Millisecond)
		return replica.Snapshot().LinkError != ""
	})
	if replica.Run(fmt.Sprint("replicaof 127.0.0.1 ", silent.Port)); replica.Snapshot().LinkError != "" {
		t.Errorf("it still says %q", replica.Snapshot().LinkError)
	}
}

func TestASnapshotSaysWhyAWriteWouldNotBeTaken(t *testing.T) {
	t.Parallel()
	for command, want := range map[string]string{
		"ping":                               "",
		"config set min-replicas-to-write 1": "NOREPLICAS Not enough good replicas to write.",
		"client pause 100000 write":          "writes are paused by CLIENT PAUSE",
	} {
		n := nodetest.Start(t)
		n.Run(command)
		if s := n.Snapshot(); s.WriteRefusal != want || s.Writable != (want == "") {
			t.Errorf("after %s: %q, and writable is %v", command, s.WriteRefusal, s.Writable)
		}
	}
}

func TestASnapshotCountsKeysInSlotsThatAreNotServed(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "cluster-enabled yes")
	n.Run("cluster addslotsrange 0 16383")
	n.Run("set foo 1\nset {foo}2 1\nset bar 1\nset hello 1")
	if s := n.Snapshot(); s.StrayKeys != 0 || s.StraySlots != nil {
		t.Errorf("%d strays in %v", s.StrayKeys, s.StraySlots)
	}
	n.Run("cluster delslots 5 5061 12182")
	if s := n.Snapshot(); s.StrayKeys != 3 || !slices.Equal(s.StraySlots, []slot.Range{{5061, 5061}, {12182, 12182}}) {
		t.Errorf("%d strays in %v", s.StrayKeys, s.StraySlots)
	}
}
