package cluster

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
	"github.com/shardlab/shardlab/node/slot"
)

// wantAgreement fails unless every node holds what each says of itself.
func wantAgreement(t *testing.T, w *world) {
	t.Helper()
	summary := func(n *Node) string {
		return fmt.Sprint(n.id, n.shard, n.Leader().id, n.ConfigEpoch(), n.slots, n.Online(), n.Connected(), n.Names())
	}
	for _, m := range w.members {
		if !m.OK() || len(m.Nodes()) != len(w.members) {
			t.Fatalf("%d knows %v and says %s, after:\n%s", m.port, m.Nodes(), m.ClusterState(), story(w.events, testStart))
		}
		for _, other := range w.members {
			if got, want := summary(m.viewOf(other)), summary(other.Myself()); got != want {
				t.Fatalf("%d holds of %d\n%s, not\n%s", m.port, other.port, got, want)
			}
		}
	}
}

func TestSmallClusterFormsWithoutWaitingForAnyTimer(t *testing.T) {
	w := formedWorld(t, 3, 3, func(s *Settings) { s.Names.Hostname = fmt.Sprintf("host-%d", s.Address.TCPPort) })
	want(t, "time taken", w.now, testStart)
	wantAgreement(t, w)
}

func TestLargeClusterFormsBeforeTheFirstHeartbeat(t *testing.T) {
	w := formedWorld(t, 20, 20)
	wantAgreement(t, w)
	if saves := w.node(20).saves; saves > 10 {
		t.Errorf("a node saved %d times to learn of 39 others", saves)
	}
}

func TestShardsThatMetFirstAreIntroducedAtOnce(t *testing.T) {
	for _, shards := range []int{3, 4, 15} {
		w := newWorld(t, 2*shards)
		for i, m := range w.members {
			m.must(func() error { return m.SetConfigEpoch(uint64(i + 1)) })
		}
		w.node(1).must(func() error { return w.node(1).AddSlots(slot.Range{0, slot.Count - 1}) })
		for i, m := range w.members[shards:] {
			m.do(func() { m.meet(w.members[i]) })
			m.must(func() error { return m.Replicate(m.viewOf(w.members[i]), false) })
		}
		hub := w.node(2 * shards)
		hub.do(func() {
			for _, m := range w.members[:2*shards-1] {
				hub.meet(m)
			}
		})
		w.run(time.Duration(shards/5) * 10 * time.Millisecond)
		wantAgreement(t, w)
	}
}

// Frames on different links overtake each other, and a node that is being met
// may have news meanwhile. Neither may leave anything for a timer to mend.
func TestHandshakesThatRaceNeedNoHeartbeat(t *testing.T) {
	for seed := range uint64(100) {
		w, random := newWorld(t, 6), rand.New(rand.NewPCG(seed, 0))
		w.node(1).must(func() error { return w.node(1).AddSlots(slot.Range{0, slot.Count - 1}) })
		for i, m := range w.members {
			m.must(func() error { return m.SetConfigEpoch(uint64(i + 1)) })
		}
		for i, m := range w.members[3:] {
			m.do(func() { m.meet(w.members[i]) })
			m.must(func() error { return m.Replicate(m.viewOf(w.members[i]), false) })
		}
		w.latency = func(_, _ *member) time.Duration { return time.Duration(random.IntN(2000)) * time.Microsecond }
		hub := w.node(6)
		hub.do(func() {
			for _, m := range w.members[:5] {
				hub.meet(m)
			}
		})
		w.run(time.Duration(random.IntN(8000)) * time.Microsecond)
		hub.setOffset(1)
		w.run(50 * time.Millisecond)
		wantAgreement(t, w)
	}
}

func TestChainOfMeetsConverges(t *testing.T) {
	w := formedWorld(t, 1, 0)
	for i := range 11 {
		m := w.add()
		m.step(func() { m.meet(w.members[i]) })
	}
	w.run(10 * time.Second)
	wantAgreement(t, w)
}

func TestEveryoneMeetingEveryoneConverges(t *testing.T) {
	w := formedWorld(t, 1, 0)
	for range 5 {
		w.add()
	}
	for _, m := range w.members {
		for _, other := range w.members {
			m.step(func() { m.meet(other) })
		}
	}
	w.run(time.Second)
	wantAgreement(t, w)
}

func TestTableIsOnDiskOnceTheClusterHasFormed(t *testing.T) {
	w := formedWorld(t, 3, 3)
	for _, m := range w.members {
		m.kill()
	}
	for _, m := range w.members {
		m.revive()
		want(t, "known nodes", len(m.Nodes()), 6)
		want(t, "assigned slots", m.Census().Assigned, 16384)
	}
}

func TestStrangerIsAnsweredButNotBelieved(t *testing.T) {
	w := formedWorld(t, 3, 0)
	m, stranger := w.node(1), w.add()
	f := frameFrom(stranger, bus.Ping)
	f.CurrentEpoch = 99
	f.Gossip = []bus.Gossip{{ID: randomID(stranger.random.Gossip), Address: bus.Address{IP: testIP, Port: 1, BusPort: 2}}}
	m.step(func() { want(t, "from a member", m.Receive(m.Accept(testIP, testIP), f), false) })
	want(t, "answer", m.last.Send[0].Frame.Type, bus.Pong)
	want(t, "known nodes", len(m.Nodes()), 3)
	want(t, "currentEpoch", m.CurrentEpoch(), 3)
}

func TestExtensionsGoOnlyToThoseWhoUnderstandThem(t *testing.T) {
	w := newWorld(t, 2)
	m := w.node(1)
	for _, extended := range []bool{false, true} {
		f := frameFrom(w.node(2), bus.Ping)
		f.Extended = extended
		m.step(func() { m.Receive(m.Accept(testIP, testIP), f) })
		want(t, "shard ID sent", !m.last.Send[0].Frame.Extensions.Shard.IsZero(), extended)
	}
}

func TestNodeThatComesBackElsewhereIsFollowedThere(t *testing.T) {
	w := formedWorld(t, 3, 3)
	old, moved := w.node(1), w.add()
	old.kill()
	moved.disk = old.disk
	moved.revive()
	want(t, "rule", w.await(w.node(4), event.Met).Rule, event.NewAddress)
	want(t, "port of its primary", w.node(4).Myself().Primary().Port(), moved.port)
}

func TestAnotherIDAtAnAddressMakesItUnknown(t *testing.T) {
	w := formedWorld(t, 3, 0)
	m := w.node(3)
	id := m.Myself().id
	m.must(func() error { return m.Reset(true, false) })
	want(t, "rule", w.await(w.node(1), event.Forgot).Rule, event.AddressLost)
	want(t, "noaddr", w.node(1).Node(id).Is(bus.FlagNoAddress), true)
	want(t, "nodes that the reset one knows", len(m.Nodes()), 1)
	want(t, "its currentEpoch", m.CurrentEpoch(), 0)
}

func TestResetReplicaDropsItsKeysAndKeepsItsID(t *testing.T) {
	w := formedWorld(t, 3, 3)
	m := w.node(4)
	id := m.Myself().id
	m.step(func() { want(t, "error", m.Reset(false, true), nil) })
	want(t, "drops its keys", m.last.DropAllKeys, true)
	want(t, "upstream", *m.last.Upstream, Upstream{})
	want(t, "ID", m.Myself().id, id)
}

func TestForgottenNodeIsLearntAgainOnlyAfterItsBan(t *testing.T) {
	w := formedWorld(t, 3, 1)
	// Its replica will not forget 30001, and keeps gossiping about it.
	m := w.node(2)
	m.must(func() error { return m.Forget(w.node(1).Myself().id.String()) })
	w.run(58 * time.Second)
	w.never(nil, event.Met)
	w.await(m, event.Met)
}

func TestShardMessagesStayInTheShard(t *testing.T) {
	w := formedWorld(t, 3, 3)
	m := w.node(1)
	m.step(func() { m.Publish("news", "hello", false) })
	want(t, "receivers of PUBLISH", len(m.last.Send), 5)
	m.step(func() { m.Publish("news", "hello", true) })
	want(t, "receivers of SPUBLISH", len(m.last.Send), 1)
	want(t, "receiver", m.last.Send[0].To, w.node(4).port)
	want(t, "light", m.last.Send[0].Frame.Light, true)
}

func BenchmarkForm100(b *testing.B) {
	for b.Loop() {
		formedWorld(b, 50, 50)
	}
}

func BenchmarkIdleSecond100(b *testing.B) {
	w := formedWorld(b, 50, 50)
	for b.Loop() {
		w.run(time.Second)
	}
}
