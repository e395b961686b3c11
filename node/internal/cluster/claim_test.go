package cluster

import (
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
	"github.com/shardlab/shardlab/node/slot"
)

func (m *member) setSlot(n int, action SlotAction, other *member) {
	m.world.t.Helper()
	m.must(func() error { return m.SetSlot(SlotChange{Slot: n, Action: action, Node: other.Myself().id.String()}) })
}

// claimAlso returns a member's heartbeat with more slots in it.
func claimAlso(m *member, slots slotset.Set) *bus.Frame {
	f := frameFrom(m, bus.Pong)
	f.Slots = f.Slots.Union(slots)
	return f
}

func TestUnassignedSlotGoesToAnyClaimant(t *testing.T) {
	w := formedWorld(t, 3, 0)
	m := w.node(3)
	m.must(func() error { return m.DeleteSlots(slot.Range{6000, 6000}) })
	m.hear(w.node(1), claimAlso(w.node(1), slotset.Of(6000)))
	want(t, "owner", m.Owner(6000), m.viewOf(w.node(1)))
}

func TestServedSlotGoesOnlyToAHigherEpoch(t *testing.T) {
	w := formedWorld(t, 4, 0)
	m, owner := w.node(4), w.node(2)
	for epoch, keeps := range []bool{true, true, false} {
		f := claimAlso(w.node(1), slotset.Of(5000))
		f.ConfigEpoch = uint64(epoch + 1)
		m.hear(w.node(1), f)
		want(t, "the owner in epoch 2 keeps it", m.Owner(5000) == m.viewOf(owner), keeps)
	}
}

func TestSlotThatItsOwnerDisownsIsNotDefended(t *testing.T) {
	w := formedWorld(t, 3, 0)
	m, f := w.node(3), frameFrom(w.node(2), bus.Pong)
	f.Slots = f.Slots.Minus(slotset.Of(6000))
	m.hear(w.node(2), f)
	want(t, "owner meanwhile", m.Owner(6000), m.viewOf(w.node(2)))
	m.hear(w.node(1), claimAlso(w.node(1), slotset.Of(6000)))
	want(t, "owner", m.Owner(6000), m.viewOf(w.node(1)))
	w.never(nil, event.UpdateSent)
}

func TestPrimaryDropsTheKeysOfASlotThatItLoses(t *testing.T) {
	w := formedWorld(t, 3, 0)
	m := w.node(1)
	m.step(func() { m.Receive(m.viewOf(w.node(2)).in.id, claimAlso(w.node(2), slotset.Of(7, 8))) })
	want(t, "lost", m.last.Lost[0].Slots.String(), "7-8")
	want(t, "winner", m.last.Lost[0].To, m.viewOf(w.node(2)))
	want(t, "reassigned", m.last.Reassigned.String(), "7-8")
	want(t, "save", m.last.Save, Written)
}

func TestShardThatLosesItsLastSlotJoinsTheWinnerIfMigrationIsAllowed(t *testing.T) {
	for _, allowed := range []bool{true, false} {
		w := formedWorld(t, 3, 3, func(s *Settings) { s.AllowReplicaMigration = allowed })
		winner, loser := w.node(2), w.node(1)
		winner.do(func() { winner.assignByCommand(loser.Myself().slots, winner.Myself()) })
		for _, m := range []*member{loser, w.node(4)} {
			want(t, "follows the winner", m.Myself().Primary() == m.viewOf(winner), allowed)
			want(t, "has discarded its offset", m.Myself().Offset() == 0, allowed)
		}
	}
}

func TestReplicaOfAReplicaMovesUp(t *testing.T) {
	w := formedWorld(t, 3, 3)
	middle := w.node(1)
	middle.must(func() error { return middle.FlushSlots(false) })
	middle.must(func() error { return middle.Replicate(middle.viewOf(w.node(2)), false) })
	e := w.await(w.node(4), event.Following)
	want(t, "rule", e.Rule, event.SubReplica)
	want(t, "new primary", e.Peer, w.node(2).port)
	want(t, "shard", w.node(4).Myself().shard, w.node(2).Myself().shard)
	want(t, "offset", w.node(4).Myself().Offset(), 0)
}

func TestReplicaMovesToTheTopOfALongerChain(t *testing.T) {
	w := formedWorld(t, 3, 3)
	m := w.node(4)
	w.drop(bus.Ping, bus.Pong)
	f := frameFrom(w.node(1), bus.Pong)
	f.Primary = w.node(5).Myself().id
	m.hear(w.node(1), f)
	want(t, "new primary", m.Myself().Primary(), m.viewOf(w.node(2)))
}

func TestReplicaMovesUpOnceACircleAboveItIsBroken(t *testing.T) {
	w := formedWorld(t, 3, 3)
	m := w.node(4)
	w.drop(bus.Ping, bus.Pong)
	follows := func(replica, primary *member) {
		f := frameFrom(replica, bus.Pong)
		f.Primary = primary.Myself().id
		m.hear(replica, f)
	}
	follows(w.node(2), w.node(1))
	follows(w.node(1), w.node(2))
	m.hear(w.node(2), frameFrom(w.node(2), bus.Pong))
	want(t, "new primary", m.Myself().Primary(), m.viewOf(w.node(2)))
}

func TestFrameFromBeforeAPromotionDoesNotUndoIt(t *testing.T) {
	w := formedWorld(t, 3, 3)
	winner := w.node(4)
	old := frameFrom(winner, bus.Pong)
	winner.must(func() error { return winner.Failover(Coordinated) })
	for _, m := range w.members[:3] {
		m.hear(winner, old)
	}
	wantAgreement(t, w)
}

func TestOldPrimarysWordOfAFailoverMovesItsSlots(t *testing.T) {
	w := formedWorld(t, 3, 3)
	m, winner := w.node(5), w.node(4)
	w.onSend = func(from *member, send *Send) bool { return from != winner || send.To != m.port }
	winner.must(func() error { return winner.Failover(Coordinated) })
	want(t, "owner", m.Owner(0), m.viewOf(winner))
}

// Otherwise an UPDATE would lend those slots the new epoch, and depose their owner.
func TestOldPrimarysWordDoesNotRenewWhatItsHeirHasDisowned(t *testing.T) {
	w := formedWorld(t, 3, 1)
	m, heir, old := w.node(4), w.node(2), w.node(3)
	w.drop(bus.Ping, bus.Pong, bus.Update)
	// While m was away, 30002 lost its own slots and came to replace 30003.
	f := frameFrom(heir, bus.Pong)
	f.ConfigEpoch, f.Slots, f.Extensions.Shard = 8, old.Myself().slots, old.Myself().shard
	m.hear(heir, f)
	f = frameFrom(old, bus.Pong)
	f.ConfigEpoch, f.Primary = 8, heir.Myself().id
	m.hear(old, f)
	want(t, "disowned", m.viewOf(heir).disowned.String(), heir.Myself().slots.String())
}

func TestCollisionsEndWithDistinctEpochsAndTheLargestIDUnmoved(t *testing.T) {
	w := newWorld(t, 8)
	largest := w.node(1)
	for _, m := range w.members[1:] {
		m.step(func() { m.meet(w.node(1)) })
		if m.Myself().id.Compare(largest.Myself().id) > 0 {
			largest = m
		}
	}
	w.run(time.Second)
	epochs := map[uint64]bool{}
	for _, m := range w.members {
		epochs[m.Myself().ConfigEpoch()] = true
	}
	want(t, "distinct epochs", len(epochs), 8)
	w.never(largest, event.EpochCollision)
}

func TestEpochIsBumpedOnlyIfItIsNotTheHighest(t *testing.T) {
	w := formedWorld(t, 3, 0)
	for _, wantBumped := range []bool{true, false} {
		w.node(1).do(func() {
			epoch, bumped := w.node(1).BumpEpoch()
			want(t, "epoch", epoch, 4)
			want(t, "bumped", bumped, wantBumped)
		})
	}
	want(t, "currentEpoch elsewhere", w.node(2).CurrentEpoch(), 4)
}

func TestMigrationFollowsAFailoverOfItsTarget(t *testing.T) {
	w := formedWorld(t, 3, 3)
	w.node(1).setSlot(7, Migrating, w.node(2))
	w.node(5).must(func() error { return w.node(5).Failover(Coordinated) })
	want(t, "target", w.node(1).MigratingTo(7), w.node(1).viewOf(w.node(5)))
}

func TestFullSyncCarriesOpenSlots(t *testing.T) {
	w := formedWorld(t, 3, 3)
	primary, replica := w.node(1), w.node(4)
	primary.setSlot(7, Migrating, w.node(2))
	primary.setSlot(16000, Importing, w.node(3))
	replica.must(func() error { return replica.DecodeOpenSlots(primary.EncodeOpenSlots()) })
	want(t, "target", replica.MigratingTo(7), replica.viewOf(w.node(2)))
	want(t, "source", replica.ImportingFrom(16000), replica.viewOf(w.node(3)))
}

func TestReshardIsJournalledInRanges(t *testing.T) {
	w := formedWorld(t, 3, 0)
	for n := range 100 {
		w.node(2).setSlot(n, Importing, w.node(1))
		w.node(2).setSlot(n, Assign, w.node(2))
	}
	w.run(time.Second)
	var told []string
	for _, e := range w.events {
		if e.Node == w.node(3).port {
			told = append(told, slotset.Set(e.Slots).String())
		}
	}
	if len(told) != 2 || told[0] != "0" || told[1] != "1-99" {
		t.Errorf("a bystander told of %q", told)
	}
}

func TestLoadedKeysTakeFreeSlotsAndLeaveThoseOfOthers(t *testing.T) {
	w := formedWorld(t, 3, 0)
	m := w.node(1)
	m.setSlot(16000, Importing, w.node(3))
	m.must(func() error { return m.DeleteSlots(slot.Range{1, 1}) })
	m.step(func() { m.ReconcileKeys(slotset.Of(0, 1, 6000, 16000), true) })
	want(t, "owner of the free slot", m.Owner(1), m.Myself())
	want(t, "dropped", m.last.DropKeys.String(), "6000")

	m.step(func() { m.ReconcileKeys(slotset.Of(6001), false) })
	want(t, "nothing dropped", m.last.DropKeys.Empty(), true)
	want(t, "source of the opened slot", m.ImportingFrom(6001), m.Owner(6001))
}

func TestMigrationBarrierKeepsReplicasWhereTheyAre(t *testing.T) {
	for _, tweak := range []func(*Settings){
		func(s *Settings) { s.MigrationBarrier = 2 },
		func(s *Settings) { s.AllowReplicaMigration = false },
	} {
		w := formedWorld(t, 3, 4, tweak)
		w.node(5).kill()
		w.run(time.Minute)
		w.never(nil, event.ReplicaMigrated)
	}
}

func TestPrimaryThatNeverHadAReplicaGetsNone(t *testing.T) {
	w := formedWorld(t, 3, 1)
	spare := w.add()
	spare.do(func() { spare.meet(w.node(1)) })
	spare.must(func() error { return spare.Replicate(spare.viewOf(w.node(1)), false) })
	w.run(time.Minute)
	w.never(nil, event.ReplicaMigrated)
}

func TestSlotMapAgreesWithAnArray(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const size = 30
		nodes := []*Node{nil, {}, {}, {}}
		var m slotMap
		var owners [size]*Node
		for range rapid.IntRange(1, 8).Draw(t, "changes") {
			slots := slotset.Of(rapid.SliceOf(rapid.IntRange(0, size-1)).Draw(t, "slots")...)
			checkHoldings(t, m, slots, owners[:])
			owner := nodes[rapid.IntRange(0, 3).Draw(t, "owner")]
			m = m.with(slots, owner)
			for n := range slots.All() {
				owners[n] = owner
			}
		}
		runs := 0
		for n, owner := range owners {
			if m.owner(n) != owner {
				t.Fatalf("slot %d has the wrong owner", n)
			}
			if owner != nil && (n == 0 || owners[n-1] != owner) {
				runs++
			}
		}
		if len(m) != runs {
			t.Fatalf("%d runs, where %d would do", len(m), runs)
		}
	})
}

func checkHoldings(t *rapid.T, m slotMap, slots slotset.Set, owners []*Node) {
	counted := 0
	for _, h := range m.holdings(slots) {
		for n := range h.slots.All() {
			if counted++; owners[n] != h.owner || !slots.Contains(n) {
				t.Fatalf("slot %d is in the wrong holding", n)
			}
		}
	}
	if counted != slots.Count() {
		t.Fatalf("the holdings have %d of %d slots", counted, slots.Count())
	}
}
