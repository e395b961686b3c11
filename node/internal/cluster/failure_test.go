package cluster

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
	"github.com/shardlab/shardlab/node/slot"
)

func want[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// frameFrom returns a frame with a member's header, for a test to alter.
func frameFrom(m *member, kind bus.Type) *bus.Frame {
	return &bus.Frame{Type: kind, Header: m.header()}
}

// hear gives a member a frame on the link that another has dialled to it.
func (m *member) hear(from *member, f *bus.Frame) {
	m.do(func() { m.Receive(m.viewOf(from).in.id, f) })
}

// report has a member hear from another that it suspects a third.
func (m *member) report(from, about *member) {
	f := frameFrom(from, bus.Pong)
	f.Gossip = []bus.Gossip{{ID: m.viewOf(about).id, Flags: bus.FlagPFail}}
	m.hear(from, f)
}

// verdict has a member hear from another that a third has failed.
func (m *member) verdict(from, about *member) {
	f := frameFrom(from, bus.Fail)
	f.About = m.viewOf(about).id
	m.hear(from, f)
}

func TestHealthyClusterSaysAndSavesNothing(t *testing.T) {
	w := formedWorld(t, 3, 3)
	w.run(time.Second)
	saves := w.node(1).saves
	w.run(5 * time.Minute)
	want(t, "events", story(w.events, testStart), "")
	want(t, "saves", w.node(1).saves, saves)
}

func TestSuspicionTakesExactlyTheNodeTimeout(t *testing.T) {
	w := formedWorld(t, 3, 0)
	w.run(1234 * time.Millisecond)
	killed := w.now
	w.node(1).kill()
	want(t, "time to PFAIL", w.await(nil, event.PFail).Time.Sub(killed), testTimeout)
}

func TestBrokenLinkIsReplacedBeforeItsNodeIsSuspected(t *testing.T) {
	w := formedWorld(t, 2, 0)
	w.run(5 * time.Second)
	a, b := w.node(1), w.node(2)
	toB, toA := a.viewOf(b).out.id, b.viewOf(a).out.id
	w.onSend = func(from *member, send *Send) bool {
		return from == a && send.Link != toB || from == b && send.Link != toA
	}
	w.run(time.Minute)
	w.never(nil, event.PFail)
}

func TestOwnStallDoesNotCountAgainstPeers(t *testing.T) {
	w := formedWorld(t, 3, 0)
	w.drop(bus.Pong, bus.Ping)
	w.run(1100 * time.Millisecond)
	w.now = w.now.Add(time.Hour)
	w.drop()
	w.run(time.Minute)
	w.never(nil, event.PFail)
}

func TestFailNeedsAMajorityOfPrimaries(t *testing.T) {
	w := formedWorld(t, 4, 4)
	w.node(1).kill()
	w.node(2).kill()
	w.await(nil, event.PFail)
	w.run(time.Minute)
	w.never(nil, event.Fail)
}

func TestFailNeedsTheNodesOwnSuspicion(t *testing.T) {
	w := formedWorld(t, 4, 0)
	for _, from := range w.members[2:] {
		w.node(1).report(from, w.node(2))
	}
	want(t, "reports", w.node(1).FailureReports(w.node(1).viewOf(w.node(2))), 2)
	w.never(nil, event.Fail)
}

func TestOnlyPrimariesWithSlotsReportFailures(t *testing.T) {
	w := formedWorld(t, 3, 1)
	w.node(1).report(w.node(4), w.node(2))
	want(t, "reports", w.node(1).FailureReports(w.node(1).viewOf(w.node(2))), 0)
}

func TestFailureReportExpiresAfterTwoNodeTimeouts(t *testing.T) {
	w := formedWorld(t, 3, 0)
	m := w.node(1)
	m.report(w.node(3), w.node(2))
	for _, step := range []struct {
		after   time.Duration
		reports int
	}{{2 * testTimeout, 1}, {2*testTimeout + 1, 0}} {
		m.Advance(w.now.Add(step.after), m.stream)
		want(t, "reports", m.FailureReports(m.viewOf(w.node(2))), step.reports)
	}
}

func TestGoodGossipWithdrawsAReport(t *testing.T) {
	w := formedWorld(t, 3, 0)
	w.node(1).report(w.node(3), w.node(2))
	w.run(testTimeout)
	want(t, "reports", w.node(1).FailureReports(w.node(1).viewOf(w.node(2))), 0)
}

func TestSolePrimaryIsItsOwnMajority(t *testing.T) {
	w := formedWorld(t, 1, 1)
	w.node(2).kill()
	want(t, "rule", w.await(w.node(1), event.Fail).Rule, event.Quorum)
}

func TestReplicasFailIsClearedAtItsNextPong(t *testing.T) {
	w := formedWorld(t, 3, 1)
	w.node(2).verdict(w.node(3), w.node(4))
	want(t, "time to clear", w.await(w.node(2), event.FailCleared).Time.Sub(testStart), testTimeout/2)
}

func TestPrimarysFailOutlastsTwoNodeTimeouts(t *testing.T) {
	w := formedWorld(t, 3, 0)
	w.node(2).verdict(w.node(3), w.node(1))
	w.run(2 * testTimeout)
	w.never(nil, event.FailCleared)
	w.await(w.node(2), event.FailCleared)
	want(t, "ok", w.node(2).OK(), true)
}

func TestFullCoverageDecidesWhetherOneLostShardStopsAll(t *testing.T) {
	for _, required := range []bool{true, false} {
		w := formedWorld(t, 3, 0, func(s *Settings) { s.RequireFullCoverage = required })
		w.node(1).kill()
		w.await(w.node(2), event.Fail)
		want(t, "ok", w.node(2).OK(), !required)
	}
}

func TestRestartedPrimaryWaitsTwoSecondsBeforeItServes(t *testing.T) {
	w := formedWorld(t, 3, 0)
	w.node(1).kill()
	w.node(1).revive()
	want(t, "delay", w.await(w.node(1), event.StateChanged).Time.Sub(testStart), startupDelay)
}

func TestRejoinDelayIsTheNodeTimeoutWithinBounds(t *testing.T) {
	for timeout, delay := range map[time.Duration]time.Duration{
		300 * time.Millisecond: minRejoinDelay, 3 * time.Second: 3 * time.Second, 15 * time.Second: maxRejoinDelay,
	} {
		w := formedWorld(t, 3, 0, func(s *Settings) { s.NodeTimeout = timeout })
		w.cutOff = w.members[:1]
		want(t, "rule", w.await(w.node(1), event.StateChanged).Rule, event.Minority)
		w.cutOff, w.events = nil, nil
		rejoined := w.await(w.node(1), event.FailCleared).Time
		want(t, "delay", w.await(w.node(1), event.StateChanged).Time.Sub(rejoined), delay)
	}
}

func TestNodeWithoutSlotsIsNotInAMinority(t *testing.T) {
	w := newWorld(t, 1)
	w.run(time.Minute)
	m := w.node(1)
	want(t, "ok without slots", m.OK(), false)
	m.must(func() error { return m.AddSlots(slot.Range{0, slot.Count - 1}) })
	want(t, "ok with all", m.OK(), true)
}

func TestNodeTimeoutIsAtLeastATick(t *testing.T) {
	w := formedWorld(t, 3, 0, func(s *Settings) { s.NodeTimeout = time.Millisecond })
	w.latency = func(_, _ *member) time.Duration { return 20 * time.Millisecond }
	w.run(3 * time.Second)
	w.never(nil, event.PFail)
	w.node(1).kill()
	w.await(nil, event.Fail)
}

func TestEventsGiveTheNamesForHumans(t *testing.T) {
	w := formedWorld(t, 3, 0, func(s *Settings) { s.Names.Nodename = fmt.Sprint("rack-", s.Address.TCPPort%10) })
	w.node(1).kill()
	text, _, _ := strings.Cut(w.await(w.node(2), event.PFail).Text, ":")
	want(t, "text", text, "30002 (rack-2) suspects 30001 (rack-1) (PFAIL)")
}

func TestPingIntervalOverridesHalfTheNodeTimeout(t *testing.T) {
	for interval, pings := range map[time.Duration]uint64{0: 4, 200 * time.Millisecond: 20} {
		w := formedWorld(t, 2, 0, func(s *Settings) { s.PingInterval, s.NoRandomPing = interval, true })
		before := w.node(1).Stats().Sent[bus.Ping]
		w.run(4 * time.Second)
		want(t, "pings", w.node(1).Stats().Sent[bus.Ping]-before, pings)
	}
}

func TestFailIsClearedAlthoughAPingWasLost(t *testing.T) {
	w := formedWorld(t, 3, 0, func(s *Settings) { s.PingInterval = tick })
	m, flagged := w.node(1), w.node(2)
	w.onSend = func(from *member, send *Send) bool { return from != m || send.Frame.Type != bus.Ping }
	w.run(time.Second)
	w.onSend = nil
	m.verdict(w.node(3), flagged)
	want(t, "cleared", w.await(m, event.FailCleared).Peer, flagged.port)
}
