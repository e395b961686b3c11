package cluster

import (
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
)

// These tests pin what Valkey's rules allow although nobody wants it. They are
// the only things that the simulator excuses.

// A vote belongs to a node and not to its shard. So the majorities of two
// candidates need not overlap, if a third node changes places meanwhile.
func TestShardThatFailsOverDuringAnElectionVotesTwice(t *testing.T) {
	w := formedWorld(t, 3, 3)
	first, second := w.node(4), w.node(5)
	// first is the nearer to 30002 and 30003, and second to 30001.
	w.latency = func(from, to *member) time.Duration {
		switch {
		case from == first && to != w.node(1), from == second && to == w.node(1):
			return 0
		case from == second:
			return 20 * time.Millisecond
		}
		return 5 * time.Millisecond
	}
	first.step(func() { want(t, "error", first.Failover(Force), nil) })
	second.step(func() { want(t, "error", second.Failover(Force), nil) })
	want(t, "epoch of the second winner", w.await(second, event.Promoted).Epoch, w.await(first, event.Promoted).Epoch)

	w.await(nil, event.EpochCollision)
	w.run(time.Second)
	wantAgreement(t, w)
}

// The target of a reshard picks its epoch alone, from what it has heard. If the
// source has a higher one, a late heartbeat wins back a slot that it has given up.
func TestReshardLosesASlotToALateClaim(t *testing.T) {
	w := formedWorld(t, 3, 0)
	source, target := w.node(1), w.node(3)
	w.latency = func(_, _ *member) time.Duration { return 10 * time.Millisecond }
	source.do(func() { source.BumpEpoch() })
	target.setSlot(7, Importing, source)
	source.setSlot(7, Migrating, target)
	target.setSlot(7, Assign, target)
	source.setSlot(7, Assign, target)
	w.run(time.Minute)
	want(t, "unclaimed slots", w.unclaimed().String(), "7")
}
