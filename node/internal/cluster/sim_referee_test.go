package cluster

import (
	"fmt"
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/bus"
	"github.com/shardlab/shardlab/node/internal/slotset"
	"github.com/shardlab/shardlab/node/slot"
)

// referee remembers what nodes have done, however often they restart. It takes
// votes from the frames that they send, and not from their own accounts.
type referee struct {
	votes map[vote]ballotPaper
	wins  map[uint64][]win
	// floors are by member.
	floors []epochFloor
}

type vote struct {
	voter int
	epoch uint64
}

type ballotPaper struct {
	candidate int
	// shard is the voter's.
	shard bus.ID
}

type win struct {
	winner int
	// shards are those of the primaries that voted for it.
	shards []bus.ID
}

// epochFloor is what a node's currentEpoch must not fall below.
type epochFloor struct {
	heard uint64
	// promised is the last epoch in which it voted, stood or claimed slots.
	promised uint64
}

func (s *simulation) startReferee() {
	s.votes, s.wins, s.floors = map[vote]ballotPaper{}, map[uint64][]win{}, make([]epochFloor, len(s.members))
	s.afterStep = s.checkStep
}

// excuse counts a hole that Valkey's protocol has too, and names its first seeds.
func (s *simulation) excuse(hole string) {
	s.note("known hole: %s", hole)
	if s.tally["known hole: "+hole]++; s.tally["known hole: "+hole] <= 10 {
		s.t.Logf("seed %d shows a known hole: %s", s.seed, hole)
	}
}

// excuseHearsay lets a power cut take the epochs that a node has only heard of.
func (s *simulation) excuseHearsay(m *member) {
	floor := &s.floors[m.index()]
	floor.heard = floor.promised
}

func (s *simulation) checkStep(m *member) {
	floor := &s.floors[m.index()]
	if m.CurrentEpoch() < floor.heard {
		s.failf("the currentEpoch of %d goes back from %d to %d", m.port, floor.heard, m.CurrentEpoch())
	}
	floor.heard = m.CurrentEpoch()

	for i := range m.last.Send {
		switch send := &m.last.Send[i]; {
		case send.Frame.Type == bus.AuthAck:
			s.checkVote(m, send)
			fallthrough
		case send.Frame.Type == bus.AuthRequest:
			floor.promised = max(floor.promised, send.Frame.CurrentEpoch)
		case send.Frame.Primary.IsZero():
			floor.promised = max(floor.promised, send.Frame.ConfigEpoch)
		}
	}
	for i := range m.last.Events {
		if e := &m.last.Events[i]; e.Kind == event.Promoted && e.Rule == event.Elected {
			s.checkWin(m)
		}
	}
	if m.last.Save != Unchanged {
		if err := m.checkTable(); err != nil {
			s.failf("%d %v", m.port, err)
		}
	}
}

func (s *simulation) checkVote(m *member, ack *Send) {
	v := vote{m.port, ack.Frame.CurrentEpoch}
	if earlier, voted := s.votes[v]; voted {
		s.failf("%d votes twice in epoch %d: for %d and for %d", v.voter, v.epoch, earlier.candidate, ack.To)
	}
	s.votes[v] = ballotPaper{ack.To, m.Myself().shard}
	s.ambush(m)
}

func (s *simulation) checkWin(m *member) {
	epoch, this := m.Myself().ConfigEpoch(), win{winner: m.port}
	for _, voter := range s.members {
		if paper := s.votes[vote{voter.port, epoch}]; paper.candidate == m.port {
			this.shards = append(this.shards, paper.shard)
		}
	}
	if len(this.shards) <= m.Voters()/2 {
		s.failf("%d wins epoch %d with %d votes of %d", m.port, epoch, len(this.shards), m.Voters())
	}
	for _, other := range s.wins[epoch] {
		// A known hole: see TestShardThatFailsOverDuringAnElectionVotesTwice.
		shards := slices.Concat(this.shards, other.shards)
		if slices.SortFunc(shards, bus.ID.Compare); len(slices.Compact(shards)) == len(shards) {
			s.failf("%d and %d both win epoch %d", other.winner, m.port, epoch)
		}
		s.excuse("a shard votes twice, and an epoch has two winners")
	}
	s.wins[epoch] = append(s.wins[epoch], this)
}

// checkTable holds a node to what its other rules take for granted.
func (m *member) checkTable() error {
	assigned := 0
	for _, run := range m.Runs() {
		assigned += run.Len()
		if !run.Owner.IsPrimary() || !run.Owner.slots.Contains(run.Range[0]) {
			return fmt.Errorf("gives slots %v to %v, which is no primary or does not have them", run.Range, run.Owner)
		}
	}
	if listed := m.Census().Assigned; listed != assigned {
		return fmt.Errorf("has %d slots in its map and %d in its table", assigned, listed)
	}
	return nil
}

// awaitAgreement gives a healed cluster the time for several elections.
func (s *simulation) awaitAgreement() {
	// Frames from the storm may be on their way for one more node timeout.
	s.run(s.timeout + s.jitter)
	complaint := s.awaitCalm()
	// A known hole: see TestReshardLosesASlotToALateClaim.
	if lost := s.unclaimed(); !lost.Empty() && lost.Minus(s.resharded).Empty() {
		s.excuse("a reshard leaves a slot with no owner")
		s.adopt(lost)
		complaint = s.awaitCalm()
	}
	if complaint != "" {
		s.failf("after healing, %s", complaint)
	}
}

func (s *simulation) awaitCalm() (complaint string) {
	deadline := instantOf(s.now).add(20*s.timeout + 20*time.Second)
	for complaint = s.disagreement(); complaint != "" && !s.isOver(deadline); complaint = s.disagreement() {
		s.run(s.timeout / 2)
	}
	return complaint
}

func (w *world) unclaimed() slotset.Set {
	slots := slotset.Set{{0, slot.Count - 1}}
	for _, m := range w.members {
		slots = slots.Minus(m.Myself().slots)
	}
	return slots
}

// disagreement returns what keeps the cluster from being whole, or "".
func (s *simulation) disagreement() string {
	var claimed slotset.Set
	epochs := map[uint64]int{}
	for _, m := range s.members {
		me := m.Myself()
		if !me.Leader().IsPrimary() {
			return fmt.Sprintf("%d follows %v, which is no primary", m.port, me.Leader())
		}
		if !me.IsPrimary() {
			continue
		}
		if twice := claimed.Intersect(me.slots); !twice.Empty() {
			return fmt.Sprintf("slots %v have two owners", twice)
		}
		if other, shared := epochs[me.configEpoch]; shared {
			return fmt.Sprintf("%d and %d share configEpoch %d", other, m.port, me.configEpoch)
		}
		claimed, epochs[me.configEpoch] = claimed.Union(me.slots), m.port
	}
	if unclaimed := s.unclaimed(); !unclaimed.Empty() {
		return fmt.Sprintf("slots %v have no owner", unclaimed)
	}
	for _, m := range s.members {
		if !m.OK() || m.manual.stage != idle {
			return fmt.Sprintf("%d does not serve clients", m.port)
		}
		if at := slices.IndexFunc(m.Nodes(), func(n *Node) bool { return !s.isTrue(n) }); at >= 0 {
			return fmt.Sprintf("%d is wrong about %v", m.port, m.Nodes()[at])
		}
	}
	return ""
}

// isTrue reports whether an entry in a table is what that node holds of itself.
func (s *simulation) isTrue(n *Node) bool {
	truth := s.at(n.Port()).Myself()
	return !n.Is(unreachable) && n.slots.Equal(truth.slots) && n.Leader().id == truth.Leader().id &&
		n.shard == truth.shard && n.ConfigEpoch() == truth.ConfigEpoch()
}
