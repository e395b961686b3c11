package cluster

import (
	"fmt"
	"slices"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// referee remembers what nodes have done, however often they restart. It takes
// votes from the frames that they send, and not from their own accounts.
type referee struct {
	votes map[vote]ballotPaper
	wins  map[uint64][]win
	// floors are by member.
	floors []epochFloor
	// imports gives each resharded slot's target, for as long as that has it.
	imports map[int]imported
	// shaken are the slots that a target lost to a claim, or had in a power cut.
	shaken slotset.Set
}

type imported struct {
	by   *member
	life *State
}

type vote struct {
	voter int
	epoch uint64
}

type ballotPaper struct {
	candidate int
	// shard is the voter's.
	shard shardKey
}

type win struct {
	winner int
	// shards are those of the primaries that voted for it.
	shards []shardKey
}

// shardKey tells a voter's shard: by its ID, or by its first slot where nodes cannot agree on IDs.
type shardKey string

func (s *simulation) shardOf(voter *Node) shardKey {
	if s.sharesShardIDs() || voter.slots.Empty() {
		return shardKey(voter.shard.String())
	}
	return shardKey(fmt.Sprint(voter.slots[0][0]))
}

// epochFloor is what a node's currentEpoch must not fall below.
type epochFloor struct {
	heard uint64
	// promised is the last epoch in which it voted, stood or claimed slots.
	promised uint64
}

func (s *simulation) startReferee() {
	s.votes, s.wins, s.floors = map[vote]ballotPaper{}, map[uint64][]win{}, make([]epochFloor, len(s.members))
	s.imports, s.afterStep = map[int]imported{}, s.checkStep
}

// excuse counts a hole that Valkey's protocol has too, and names its first seeds.
func (s *simulation) excuse(hole string) {
	s.note("known hole: %s", hole)
	if s.tally["known hole: "+hole]++; s.tally["known hole: "+hole] <= 10 {
		s.t.Logf("seed %d shows a known hole: %s", s.seed, hole)
	}
}

// excusePowerCut lets a node lose what Valkey does not sync either: epochs that
// it has only heard of, and slots that it imported without a new epoch.
func (s *simulation) excusePowerCut(m *member) {
	floor := &s.floors[m.index()]
	floor.heard = floor.promised
	for slot, i := range s.imports {
		if i.by == m {
			s.shaken = s.shaken.Union(slotset.Of(slot))
		}
	}
}

func (s *simulation) followImports(m *member) {
	for slot, i := range s.imports {
		switch {
		case i.by != m:
		case m.Owner(slot) == m.Myself():
			s.imports[slot] = imported{m, m.State}
		case i.life == m.State: // to lose it by a restart alone would be a fault
			s.shaken = s.shaken.Union(slotset.Of(slot))
			fallthrough
		default:
			delete(s.imports, slot)
		}
	}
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
	if m.last.ViewChanged {
		s.followImports(m)
	}
	if err := m.checkShortcuts(); err != nil {
		s.failf("%d %v", m.port, err)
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
	s.votes[v] = ballotPaper{ack.To, s.shardOf(m.Myself())}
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
		if slices.Sort(shards); len(slices.Compact(shards)) == len(shards) {
			s.failf("%d and %d both win epoch %d", other.winner, m.port, epoch)
		}
		s.excuse("a shard votes twice, and an epoch has two winners")
	}
	s.wins[epoch] = append(s.wins[epoch], this)
}

// checkShortcuts holds what a node keeps, to spare itself a walk, to what the walk would find.
func (m *member) checkShortcuts() error {
	var taken Census
	for _, n := range m.nodes {
		taken.add(n.censusEntry(), 1)
	}
	if kept := m.Census(); kept != taken {
		return fmt.Errorf("goes by the census %+v, and not %+v", kept, taken)
	}
	for place, n := range m.nodes {
		switch until := m.restsUntil[place]; {
		case int(n.place) != place:
			return fmt.Errorf("looks for %v in place %d, and not %d", n, n.place, place)
		case until != 0 && (!m.mayRest(n) || until > m.pingDue(n)):
			return fmt.Errorf("lets %v rest, though it needs tending", n)
		case n.unmetPrimary != nil && !slices.Contains(m.awaiting, n):
			return fmt.Errorf("does not await the primary of %v", n)
		}
	}
	return nil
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
