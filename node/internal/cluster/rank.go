package cluster

import (
	"fmt"
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/logline"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// A replica waits before it asks for votes: one unit of time for FAIL to reach
// the voters, up to one more at random to avoid a split vote, and two for each
// replica that has more of the data.
//
// With quick elections, the unit shrinks with the node timeout. Shards that fail
// together take turns, a unit apart, and a replica that is sure to be the best
// does not wait at all.
const (
	longestUnit     = 500 * time.Millisecond
	unitsPerTimeout = 30
	// emptyDelay holds back a replica with no data, which may not know its rivals yet.
	emptyDelay = 500 * time.Millisecond
)

// place is where a replica stands in the queue to ask for votes.
type place struct {
	// rank is among its primary's replicas, and shardRank among the shards that have failed.
	rank, shardRank int
	// best says that it is first in both, and that no news can change that.
	best bool
}

func (s *State) delayUnit() time.Duration {
	if !s.has(flavor.QuickElections) {
		return longestUnit
	}
	return min(s.settings.NodeTimeout/unitsPerTimeout, longestUnit).Truncate(time.Millisecond)
}

func (p place) delay(unit time.Duration) time.Duration {
	return time.Duration(2*p.rank+p.shardRank) * unit
}

func (p place) String() string {
	if p.shardRank == 0 {
		return fmt.Sprint("rank ", p.rank)
	}
	return fmt.Sprintf("rank %d, shard rank %d", p.rank, p.shardRank)
}

func (s *State) place() place {
	p := place{rank: s.rank()}
	if s.has(flavor.QuickElections) {
		p.shardRank = s.shardRank()
		p.best = p.rank == 0 && p.shardRank == 0 && s.myself.offset != 0 && s.offsetsAreFinal()
	}
	return p
}

// rank counts the replicas of the same primary that are better candidates:
// those with more of its stream, or as much and a smaller ID.
func (s *State) rank() (rank int) {
	me := s.myself
	for _, r := range me.primary.replicas {
		if !r.Is(bus.FlagNoFailover) && (r.offset > me.offset || r.offset == me.offset && r.id.Compare(me.id) < 0) {
			rank++
		}
	}
	return rank
}

// shardRank counts the shards with a smaller ID that need an election too. One
// that has been down for longer than its replicas' data is valid will hold none.
func (s *State) shardRank() (rank int) {
	factor := time.Duration(s.settings.ValidityFactor)
	for _, n := range s.nodes {
		if n.Is(bus.FlagFail) && n.Votes() && len(n.replicas) > 0 && n.shard.Compare(s.myself.shard) < 0 &&
			(factor == 0 || s.since(n.trouble().failedAt)/factor <= s.settings.NodeTimeout) {
			rank++
		}
	}
	return rank
}

// offsetsAreFinal reports whether each rival has told its offset since it marked the primary FAIL.
func (s *State) offsetsAreFinal() bool {
	return !slices.ContainsFunc(s.myself.primary.replicas, func(r *Node) bool { return r != s.myself && !r.Is(bus.FlagPrimaryFailed) })
}

func (s *State) scheduleElection() {
	me, e := s.myself, &s.election
	*e = election{startsAt: s.now}
	if s.manual.stage != idle {
		return // a person chose this replica, so it has no rival to wait for
	}
	scheduled := event.Event{Kind: event.ElectionScheduled, Peer: me.primary.Port()}
	if e.place = s.place(); e.best {
		scheduled.Rule = event.BestRanked
		s.emit(scheduled, "will stand to replace %v at once: no replica has more of its stream (offset %d)", me.primary, me.offset)
	} else {
		e.startsAt = s.drawStart(e.place)
		s.emit(scheduled, "will stand to replace %v in %s (%v, offset %d)", me.primary, seconds(-s.since(e.startsAt)), e.place, me.offset)
	}
	s.logSchedule()
	s.pongTo(func(n *Node) bool { return n.primary == me.primary }) // they need its offset for their ranks
}

func (s *State) drawStart(p place) instant {
	unit := s.delayUnit()
	delay := unit + time.Duration(s.random.Elections.Int64N(unit.Milliseconds()))*time.Millisecond + p.delay(unit)
	if !s.has(flavor.QuickElections) {
		return s.paced(s.paced(s.now).add(delay)) // even the FAIL is noticed only on a tick
	}
	if s.myself.offset == 0 {
		delay += emptyDelay
	}
	return s.paced(s.now.add(delay))
}

// reviseRank moves the election if news of a rival or of another shard has changed the replica's place.
func (s *State) reviseRank() {
	e, was, primary := &s.election, s.election.place, s.myself.primary
	if e.place = s.place(); e.place == was {
		return
	}
	e.startsAt = e.startsAt.add(e.delay(s.delayUnit()) - was.delay(s.delayUnit()))
	revised := event.Event{Kind: event.ElectionScheduled, Peer: primary.Port(), Rule: event.RankChanged}
	if e.best {
		e.startsAt, revised.Rule = min(e.startsAt, s.paced(s.now)), event.BestRanked
		s.emit(revised, "will stand to replace %v at once: it now knows that no replica has more of its stream", primary)
		s.logf(config.LogNotice, logline.BecameBestRanked)
		return
	}
	s.emit(revised, "now has %v, and will stand to replace %v in %s", e.place, primary, seconds(max(-s.since(e.startsAt), 0)))
}
