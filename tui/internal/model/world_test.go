package model_test

import (
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/model/modeltest"
)

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s: %s", what, diff)
	}
}

// failedOver returns a world that has seen 30004 replace 30001 after a fault.
func failedOver(fault func(*modeltest.Stage, int)) (*modeltest.Stage, *model.World) {
	s, w := modeltest.New(6), new(model.World)
	w.Apply(s.Update())
	fault(s, 30001)
	s.Fail(30001)
	s.Stand(30004, 0)
	w.Apply(s.Update())
	s.Win(30004)
	w.Apply(s.Update())
	return s, w
}

func member(w *model.World, port int) model.Member {
	m, _ := w.Cluster.Member(port)
	return m
}

func TestAShardKeepsItsPlaceThroughAFailover(t *testing.T) {
	_, w := failedOver((*modeltest.Stage).Kill)
	var ports []int
	for _, m := range w.Cluster.Members {
		ports = append(ports, m.Port)
	}
	equal(t, "the order", ports, []int{30004, 30001, 30002, 30005, 30003, 30006})
	equal(t, "the successor", member(w, 30001).ReplacedBy, 30004)
	equal(t, "the lineage", w.Timeline.Lineage(30004), []model.Tenure{{Port: 30001, Epoch: 1}, {Port: 30004, Epoch: 7, Cause: event.Promoted}})
}

func TestAnElectionIsRememberedWithItsVotes(t *testing.T) {
	_, w := failedOver((*modeltest.Stage).Kill)
	if len(w.Elections.Contests) != 1 || len(w.Elections.Contests[0].Bids) != 1 {
		t.Fatalf("got %+v", w.Elections.Contests)
	}
	c := w.Elections.Contests[0]
	delay, _ := c.Bids[0].Delay()
	equal(t, "the cause", c.Cause.Kind, event.Fail)
	equal(t, "the voters", c.Voters, []int{30001, 30002, 30003})
	equal(t, "the votes", c.Bids[0].Counted(), []int{30002, 30003})
	equal(t, "the delay", delay, 800*time.Millisecond)
	equal(t, "won", c.Bids[0].Won(), true)
}

func TestABidIsSeenThoughItsStateCameFirst(t *testing.T) {
	s, w := modeltest.New(6), new(model.World)
	s.Stand(30004, 0)
	entries := s.Update().Entries
	slices.Reverse(entries)
	w.Apply(model.Update{Entries: entries})
	delay, _ := w.Elections.Contests[0].Bids[0].Delay()
	equal(t, "the delay", delay, 800*time.Millisecond)
}

func TestASplitBrainHasTwoCamps(t *testing.T) {
	_, w := failedOver((*modeltest.Stage).Partition)
	equal(t, "the camps", w.Beliefs.Camps, [][]int{{30002, 30003, 30004, 30005, 30006}, {30001}})
	equal(t, "the dispute", w.Beliefs.Of[30001].Map.Disputes(w.Beliefs.Of[30002].Map),
		[]model.Dispute{{Range: slot.Range{0, 5460}, Ours: 30001, Theirs: 30004}})
	equal(t, "the owner", w.Cluster.Map.At(0).Owner, 30004)
}

func TestTheIsolatedMakeNobodyElseLookSuspected(t *testing.T) {
	s, w := failedOver((*modeltest.Stage).Partition)
	equal(t, "isolated", member(w, 30001).Isolated, true)
	equal(t, "suspected in the partition", member(w, 30002).Suspected, false)
	for i := range s.Nodes {
		s.Nodes[i].CutFrom = nil
	}
	w.Apply(s.Update())
	equal(t, "suspected just after it", member(w, 30002).Suspected, false)
	equal(t, "still failed", member(w, 30001).Failed, true)
}

func TestEqualEpochsAreATie(t *testing.T) {
	s, w := modeltest.New(6), new(model.World)
	s.At(30001).Slots, s.At(30001).ConfigEpoch = s.At(30002).Slots, 2
	w.Apply(s.Update())
	equal(t, "tied", member(w, 30001).Tied, true)
}

func TestTheMapMarksUnservedAndOpenSlots(t *testing.T) {
	s, w := modeltest.New(6), new(model.World)
	s.Kill(30003)
	s.At(30001).Migrating, s.At(30002).Slots = []sandbox.OpenSlot{{Slot: 9, Peer: 30002}}, nil
	w.Apply(s.Update())
	equal(t, "the map", w.Cluster.Map, model.SlotMap{
		{Range: slot.Range{0, 8}, Owner: 30001}, {Range: slot.Range{9, 9}, Owner: 30001, Open: true}, {Range: slot.Range{10, 5460}, Owner: 30001},
		{Range: slot.Range{5461, 10921}}, {Range: slot.Range{10922, 16383}, Owner: 30003, Unserved: true},
	})
}

func TestTheStoryFoldsEchoesAndLeavesOutTheClock(t *testing.T) {
	s, w := failedOver((*modeltest.Stage).Kill)
	s.Emit(event.Event{Kind: event.Action, Verb: "clock", Args: []string{"pause"}}, "pause the clock")
	w.Apply(s.Update())
	var totals []int
	for _, e := range w.Story.Entries {
		totals = append(totals, e.Total)
	}
	// The action, PFAIL, FAIL, the delay, the request, the votes and the win.
	equal(t, "the events of each entry", totals, []int{1, 5, 1, 1, 1, 2, 1})
	equal(t, "the time of the win", w.Story.Entries[6].Elapsed, 2800*time.Millisecond)
	equal(t, "entries with an echo that matches", len(w.Story.Matching("30006 PFAIL")), 1)
}

func TestTheStoryLeavesOutOnlyChangesOfPace(t *testing.T) {
	s, w := modeltest.New(6), new(model.World)
	s.Emit(event.Event{Kind: event.Action, Verb: "clock", Args: []string{"speed", "2"}}, "any words")
	s.Emit(event.Event{Kind: event.Action, Verb: "clock", Args: []string{"skip", "1h"}}, "skip the clock")
	s.Emit(event.Event{Kind: event.Action, Verb: "reshard", Rule: event.Failed}, "reshard failed: the clock is paused")
	w.Apply(s.Update())
	equal(t, "the entries", len(w.Story.Entries), 2)
	equal(t, "the failures", len(w.Story.Matching("failed")), 1)
}

func TestABroadcastIsOneMessage(t *testing.T) {
	_, w := failedOver((*modeltest.Stage).Kill)
	types := func(heartbeats bool, port int) (types []string) {
		for _, m := range w.Bus.Messages(heartbeats, port) {
			types = append(types, m.Type)
		}
		return types
	}
	equal(t, "all", types(true, 0), []string{"ping", "fail", "auth-request", "auth-ack", "auth-ack"})
	equal(t, "one node's", types(false, 30005), []string{"fail", "auth-request"})
}

func TestMemoryIsBounded(t *testing.T) {
	s, w := modeltest.New(6), new(model.World)
	s.Send(node.Frame{Type: "update", From: 30001}, 30002)
	for range 10_000 {
		s.Emit(event.Event{Kind: event.Action}, "heal")
		s.Send(node.Frame{Type: "ping", From: 30001}, 30002)
	}
	w.Apply(s.Update())
	messages := w.Bus.Messages(true, 0)
	if len(w.Story.Entries) > 2000 || len(messages) > 2000 {
		t.Errorf("%d entries and %d messages are kept", len(w.Story.Entries), len(messages))
	}
	if !slices.ContainsFunc(messages, func(m *model.Message) bool { return m.Type == "update" }) {
		t.Error("heartbeats have pushed the UPDATE out")
	}
}

func TestARestartIsNoBurstOfTraffic(t *testing.T) {
	s, w := modeltest.New(6), new(model.World)
	s.Pass(time.Minute)
	w.Apply(s.Update())
	s.Pass(time.Second)
	s.At(30001).Commands = 5
	w.Apply(s.Update())
	equal(t, "the rate", w.Traffic.Total(), 800)
}

func TestTheLogJoinsALineThatComesInPieces(t *testing.T) {
	var w model.World
	for _, piece := range []model.LogText{{Text: "old\n"}, {Text: "a\nb", Fresh: true}, {Text: "c\nd"}} {
		w.Apply(model.Update{Log: &piece})
	}
	equal(t, "the lines", w.Log.Lines, []string{"a", "bc"})
}
