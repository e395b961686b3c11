package cluster

import (
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// The rules in which Valkey 9.1 differs from 8.0.

var asValkey91 = as(flavor.Valkey91)

// unit91 is the unit of an election's delay at the tests' node timeout.
const unit91 = 66 * time.Millisecond

// inBothValkeys runs a test for each, and tells it whether that has a feature.
func inBothValkeys(t *testing.T, feature flavor.Feature, test func(t *testing.T, version func(*Settings), has bool)) {
	want(t, "they differ", flavor.Valkey80.Has(feature), !flavor.Valkey91.Has(feature))
	for _, version := range []flavor.Flavor{flavor.Valkey80, flavor.Valkey91} {
		t.Run(version.String(), func(t *testing.T) { test(t, as(version), version.Has(feature)) })
	}
}

func wantBetween(t *testing.T, what string, got, least, limit time.Duration) {
	t.Helper()
	if got < least || got >= limit {
		t.Errorf("%s: got %v, want from %v up to %v", what, got, least, limit)
	}
}

// waitToStand returns how long a replica takes from marking its primary FAIL to asking for votes.
func (w *world) waitToStand(m *member) time.Duration {
	w.t.Helper()
	return w.await(m, event.ElectionStarted).Time.Sub(w.await(m, event.ElectionScheduled).Time)
}

func TestASoleReplicaStandsAtOnceAtEitherPace(t *testing.T) {
	for _, realPace := range []bool{false, true} {
		w := formedWorld(t, 3, 3, asValkey91)
		w.realPace = realPace
		w.node(1).kill()
		want(t, "from FAIL to primary", w.await(w.node(4), event.Promoted).Time.Sub(w.await(w.node(4), event.Fail).Time), 0)
	}
}

func TestTheBestReplicaWaitsWhileARivalsOffsetMayStillGrow(t *testing.T) {
	w := formedWorld(t, 3, 4, asValkey91)
	w.node(4).setOffset(200)
	w.node(7).kill()
	w.node(1).kill()
	wantBetween(t, "delay", w.waitToStand(w.node(4)), unit91, 2*unit91)
}

func TestTheDelayFollowsTheNodeTimeoutUpToHalfASecond(t *testing.T) {
	for timeout, unit := range map[time.Duration]time.Duration{3 * time.Second: 100 * time.Millisecond, 30 * time.Second: longestUnit} {
		w := formedWorld(t, 3, 4, asValkey91, func(s *Settings) { s.NodeTimeout = timeout })
		w.node(7).setOffset(200)
		w.run(timeout)
		w.node(7).kill()
		w.node(1).kill()
		wantBetween(t, "delay at rank 1", w.waitToStand(w.node(4)), 3*unit, 4*unit)
	}
}

func TestAReplicaWithNoDataWaitsLonger(t *testing.T) {
	w := formedWorld(t, 3, 3, asValkey91, func(s *Settings) { s.ValidityFactor = 0 })
	w.node(4).setOffset(0)
	w.node(1).kill()
	wantBetween(t, "delay", w.waitToStand(w.node(4)), emptyDelay+unit91, emptyDelay+2*unit91)
}

func TestFailedShardsAreRankedWhileTheyCanStillFailOver(t *testing.T) {
	w := formedWorld(t, 5, 2, asValkey91, func(s *Settings) { s.NoFailover = true })
	first, second := w.node(6), w.node(7)
	if first.Myself().shard.Compare(second.Myself().shard) > 0 {
		first, second = second, first
	}
	w.node(1).kill()
	w.node(2).kill()
	w.run(2 * testTimeout)
	want(t, "ranks", [2]int{first.shardRank(), second.shardRank()}, [2]int{0, 1})
	w.run(10 * testTimeout)
	want(t, "rank once the other's data is too old", second.shardRank(), 0)
}

func TestTheBestReplicaIsTakenAtItsWord(t *testing.T) {
	w := formedWorld(t, 3, 3, asValkey91)
	w.node(4).verdict(w.node(2), w.node(1))
	want(t, "rule", w.await(w.node(3), event.VoteGranted).Rule, event.Vouched)
	w.await(w.node(4), event.Promoted)
}

func TestARivalsEpochRestartsAnElection(t *testing.T) {
	inBothValkeys(t, flavor.RestartedElections, func(t *testing.T, version func(*Settings), restarts bool) {
		w := formedWorld(t, 3, 3, version)
		w.drop(bus.AuthAck)
		w.node(1).kill()
		started := w.await(w.node(4), event.ElectionStarted).Time
		w.drop()
		w.node(2).do(func() { w.node(2).BumpEpoch() })
		want(t, "it wins without a wait", w.await(w.node(4), event.Promoted).Time.Equal(started), restarts)
		want(t, "overtaken", w.await(w.node(4), event.ElectionExpired).Rule == event.Overtaken, restarts)
	})
}

func TestAManualFailoverRestartsAnElection(t *testing.T) {
	for _, mode := range []FailoverMode{Coordinated, Force} {
		w := formedWorld(t, 3, 3, asValkey91)
		m := w.node(4)
		w.drop(bus.AuthAck)
		m.must(func() error { return m.Failover(mode) })
		want(t, "barred", m.BarredUntil().IsZero(), true)
		w.drop()
		m.must(func() error { return m.Failover(mode) })
		want(t, "primary", m.Myself().IsPrimary(), true)
	}
}

func TestAManualFailoverEndsAtItsTimeout(t *testing.T) {
	w := formedWorld(t, 3, 3, asValkey91, func(s *Settings) { s.ManualFailoverTimeout = time.Second })
	w.drop(bus.AuthAck)
	w.node(4).must(func() error { return w.node(4).Failover(Coordinated) })
	began := w.now
	w.runUntil(time.Minute, func() bool { return !w.node(1).last.PauseWrites })
	want(t, "pause", w.now.Sub(began), time.Second)
}

func TestNoVoteDuringTheStartupDelay(t *testing.T) {
	b := newBallot(t, asValkey91)
	b.voter.kill()
	b.voter.revive()
	manual := func(f *bus.Frame) { f.ForceAck = true }
	want(t, "early answer", b.ask(b.node(6), 20, manual), event.JustStarted)
	b.run(startupDelay)
	want(t, "late answer", b.ask(b.node(6), 21, manual), "granted")
}

func TestACandidateWithAStaleClaimIsCorrected(t *testing.T) {
	inBothValkeys(t, flavor.CorrectedCandidates, func(t *testing.T, version func(*Settings), corrects bool) {
		w := formedWorld(t, 3, 3, version)
		w.cutOff = []*member{w.node(4)}
		w.node(1).do(func() { w.node(1).BumpEpoch() })
		w.node(1).kill()
		w.cutOff = nil
		want(t, "first answer", w.await(nil, event.VoteDenied).Rule, event.StaleSlots)
		want(t, "it wins in the end", w.runUntil(time.Minute, w.node(4).Myself().IsPrimary), corrects)
	})
}

func TestAHalfDoneHandshakeIsMended(t *testing.T) {
	inBothValkeys(t, flavor.RepeatedMeet, func(t *testing.T, version func(*Settings), mends bool) {
		w := newWorld(t, 2, version)
		a, b := w.node(1), w.node(2)
		w.onSend = func(from *member, send *Send) bool { return from != a || send.Frame.Type != bus.Pong }
		a.do(func() { a.meet(b) })
		w.await(b, event.Forgot)
		w.drop()
		w.run(2 * testTimeout)
		want(t, "the second knows the first", b.Node(a.Myself().id) != nil, mends)
		meets := a.Stats().Sent[bus.Meet]
		w.run(time.Minute)
		want(t, "MEET frames after that", a.Stats().Sent[bus.Meet], meets)
	})
}

func TestANodeWithoutAnAddressIsFailedOver(t *testing.T) {
	inBothValkeys(t, flavor.FailWithoutAddress, func(t *testing.T, version func(*Settings), fails bool) {
		w := formedWorld(t, 3, 3, version)
		w.node(1).must(func() error { return w.node(1).Reset(true, false) })
		want(t, "its replica takes over", w.runUntil(time.Minute, w.node(4).Myself().IsPrimary), fails)
	})
}

func TestNoReportIsKeptOfANodeThatHasFailed(t *testing.T) {
	inBothValkeys(t, flavor.ReportsEndAtFail, func(t *testing.T, version func(*Settings), ends bool) {
		w := formedWorld(t, 3, 1, version)
		m, failed := w.node(1), w.node(4)
		m.verdict(w.node(2), failed)
		m.report(w.node(3), failed)
		want(t, "none is kept", m.FailureReports(m.viewOf(failed)) == 0, ends)
	})
}

func TestAnOldPrimaryBroadcastsItsRoleAtTheRealPaceToo(t *testing.T) {
	want(t, "window", oldPrimaryWindow(t, true, 3*time.Second, asValkey91), 0)
}

func TestADemotionBehindTheSuccessorsEpochIsOldNews(t *testing.T) {
	inBothValkeys(t, flavor.SuccessorEpochs, func(t *testing.T, version func(*Settings), ignored bool) {
		w := formedWorld(t, 3, 3, version)
		m, old, heir := w.node(2), w.node(1), w.node(4)
		promoted, demoted := frameFrom(heir, bus.Pong), frameFrom(old, bus.Pong)
		promoted.Primary, promoted.ConfigEpoch = bus.ID{}, 9
		demoted.Primary, demoted.ConfigEpoch = heir.Myself().id, 8
		w.drop(bus.Ping, bus.Pong)
		m.hear(heir, promoted)
		m.hear(old, demoted)
		want(t, "still a primary", m.viewOf(old).IsPrimary(), ignored)
	})
}

func TestASoftResetLeavesTheShard(t *testing.T) {
	inBothValkeys(t, flavor.ResetLeavesShard, func(t *testing.T, version func(*Settings), leaves bool) {
		w := formedWorld(t, 1, 1, version)
		w.node(2).must(func() error { return w.node(2).Reset(false, true) })
		want(t, "a shard of its own", w.node(2).Myself().shard != w.node(1).Myself().shard, leaves)
	})
}

func TestADetachedReplicaIsAnEmptyShard(t *testing.T) {
	w := formedWorld(t, 3, 3, asValkey91)
	m := w.node(4)
	m.step(m.Detach)
	want(t, "its keys go", m.last.DropAllKeys, true)
	want(t, "it follows nobody", *m.last.Upstream, Upstream{})
	w.run(testTimeout)
	wantAgreement(t, w)
	want(t, "shards", len(w.node(2).Shards()), 4)
	want(t, "its slots", m.Myself().slots.Count(), 0)
}

func TestClientPortsAndZonesReachTheVersionsThatKnowThem(t *testing.T) {
	announce := func(s *Settings) { s.Names = bus.Names{ClientPort: 6400, ClientTLSPort: 6401, Zone: "east"} }
	w := newWorld(t, 2, asValkey91, announce)
	older := w.add(announce)
	w.form(3)
	w.run(testTimeout)
	w.node(2).kill()
	w.node(1).kill()
	w.node(1).revive()

	seen := w.node(1).viewOf(w.node(2))
	want(t, "ports", [2]int{seen.PortFor(Viewer{}), seen.PortFor(Viewer{TLS: true})}, [2]int{6400, 6401})
	want(t, "zone", seen.Names().Zone, "east")
	const fields = ":30002@40002,,availability-zone=east,client-tls-port=6401,client-tcp-port=6400,tls-port=0,"
	want(t, "nodes.conf has them", strings.Contains(string(w.node(1).disk), fields), true)
	want(t, "what Valkey 8.0 takes in", older.viewOf(w.node(1)).Names(), bus.Names{})
	want(t, "what it tells", w.node(1).viewOf(older).Names(), bus.Names{})
}
