package clusternet_test

import (
	"fmt"
	"net"
	"testing"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

func TestAReplicaIsACandidateFromTheMomentItAcceptsAFailover(t *testing.T) {
	t.Parallel()
	members := form(t, 1, 1)
	primary, replica := members[0], members[1]
	primary.Pause()
	replica.ok("cluster failover")
	if e := replica.Snapshot().Election; e == nil || !e.Manual || e.Epoch != 0 {
		t.Fatalf("its election is %+v", e)
	}
	primary.Resume()
	testkit.Until(t, "the election to end", func() bool { return replica.Snapshot().Election == nil })
	if role := replica.Snapshot().Role; role != node.Primary {
		t.Errorf("it ended as a %s", role)
	}
}

func TestAReplicaReportsItsOpenSlotsAndImportedKeysAreNoStrays(t *testing.T) {
	t.Parallel()
	members := form(t, 2, 2)
	target, source := members[0], members[1]
	target.ok("cluster setslot 12182 importing %s", source.id())
	source.ok("cluster setslot 12182 migrating %s", target.id())
	testkit.Until(t, "the replicas to hear", func() bool {
		return members[2].Snapshot().Importing[12182] == source.id() && members[3].Snapshot().Migrating[12182] == target.id()
	})
	target.ok("asking")
	target.ok("set foo 1")
	if s := target.Snapshot(); s.StrayKeys != 0 {
		t.Errorf("strays in %v", s.StraySlots)
	}
	target.ok("cluster setslot 12182 stable")
	if s := target.Snapshot(); s.StrayKeys != 1 {
		t.Errorf("%d strays once the slot is closed", s.StrayKeys)
	}
}

func TestBusLinksCountTowardMaxclients(t *testing.T) {
	t.Parallel()
	m := form(t, 3, 0, "maxclients", "5")[0]
	for _, want := range []string{"PONG", "ERR max number of clients + cluster connections reached"} {
		conn, err := net.Dial("tcp", fmt.Sprint("127.0.0.1:", m.port))
		if err != nil {
			t.Fatal(err)
		}
		client := node.NewClient(conn)
		t.Cleanup(func() { _ = client.Close() })
		if reply, err := client.Do(t.Context(), "PING"); reply.Text != want {
			t.Errorf("got %v, %v; want %s", reply, err, want)
		}
	}
}

func TestNodesHaveOneDigestWhileTheirViewsAgree(t *testing.T) {
	t.Parallel()
	members := form(t, 2, 1)
	a, b := members[0], members[1]
	seen := map[uint64]bool{}
	agreeAnew := func(what string) {
		t.Helper()
		var digest uint64
		testkit.Until(t, "a new digest for "+what, func() bool {
			digest, _ = a.ViewDigest()
			other, ok := b.ViewDigest()
			return ok && digest == other && !seen[digest]
		})
		seen[digest] = true
	}
	agreeAnew("the cluster")
	a.ok("cluster setslot 0 node %s", b.id())
	b.ok("cluster setslot 0 node %s", b.id())
	agreeAnew("a slot that has moved")
	members[2].Kill()
	agreeAnew("a link that is down")
	if _, ok := members[2].ViewDigest(); ok {
		t.Error("a node that has ended has a digest")
	}

	a.Pause()
	before, _ := b.ViewDigest()
	b.ok("cluster delslots 1")
	if after, _ := b.ViewDigest(); after == before {
		t.Error("a slot that has no owner leaves the digest as it was")
	}
	a.Resume()
}
