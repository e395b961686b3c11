package cluster

import (
	"math"
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// A replica waits before it asks for votes: a fixed time for FAIL to reach the
// voters, a random time to avoid a split vote, and a time for each replica
// that has more of the data.
const (
	fixedDelay     = 500 * time.Millisecond
	maxRandomDelay = 500 * time.Millisecond
	delayPerRank   = time.Second

	minVoteWindow = 2 * time.Second
)

// election is this replica's latest bid to replace its primary.
type election struct {
	rank     int
	startsAt instant
	// epoch is 0 until the replica has asked for votes.
	epoch   uint64
	voters  []bus.ID
	expired bool
	// obstacle is the reason last given for not standing.
	obstacle event.Rule
}

// voteWindow is how long a candidate waits for a majority.
func (s *State) voteWindow() time.Duration { return max(2*s.settings.NodeTimeout, minVoteWindow) }

// retryAt is when the replica may stand again: by then the voters may vote again.
func (s *State) retryAt() instant { return s.election.startsAt.add(2 * s.voteWindow()) }

func (s *State) runElection() {
	e := &s.election
	if !s.mayStand() {
		return
	}
	if e.startsAt == 0 || s.reached(s.retryAt()) {
		s.scheduleElection()
	}
	if e.epoch == 0 && s.manual.stage == idle {
		s.reviseRank()
	}
	switch {
	case !s.reached(e.startsAt):
	case s.reached(e.startsAt.add(s.voteWindow())):
		s.expireElection()
	case e.epoch == 0:
		s.requestVotes()
	case len(e.voters) >= majority(s.Voters()):
		s.winElection()
	}
}

// mayStand reports whether this node is a replica that should replace its primary.
func (s *State) mayStand() bool {
	primary := s.myself.primary
	switch {
	case primary == nil:
		return false
	case s.manual.stage == standing:
		return true
	case !primary.Is(bus.FlagFail):
		s.election.obstacle = ""
		return false
	case s.settings.NoFailover:
		s.standAside(event.NoFailover)
		return false
	case s.dataIsStale():
		s.standAside(event.StaleData)
		return false
	}
	s.election.obstacle = ""
	return true
}

// dataIsStale reports whether the replica lost touch with its primary too long
// before that failed. The node timeout that it took to notice is not counted.
func (s *State) dataIsStale() bool {
	timeout, factor := s.settings.NodeTimeout, time.Duration(s.settings.ValidityFactor)
	if factor == 0 || timeout > math.MaxInt64/2/factor {
		return false
	}
	age := s.since(instantOf(s.replication.LastContact))
	if age > timeout {
		age -= timeout
	}
	return s.replication.LastContact.IsZero() || age > s.settings.ReplicaPingPeriod+timeout*factor
}

func (s *State) standAside(rule event.Rule) {
	if s.election.obstacle == rule {
		return
	}
	s.election.obstacle = rule
	e := event.Event{Kind: event.ElectionBlocked, Peer: s.myself.primary.Port(), Rule: rule}
	if last := s.replication.LastContact; rule == event.StaleData && !last.IsZero() {
		e.Grounds.AgeMillis = s.since(instantOf(last)).Milliseconds()
	}
	s.emit(e, "will not stand to replace %v: %s", s.myself.primary, e.Reason())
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

func (s *State) scheduleElection() {
	me, e := s.myself, &s.election
	*e = election{startsAt: s.now}
	if s.manual.stage != idle {
		return // a person chose this replica, so it has no rival to wait for
	}
	e.rank = s.rank()
	jitter := time.Duration(s.random.Elections.Int64N(maxRandomDelay.Milliseconds())) * time.Millisecond
	e.startsAt = s.paced(s.paced(s.now).add(fixedDelay + jitter + time.Duration(e.rank)*delayPerRank))
	s.emit(event.Event{Kind: event.ElectionScheduled, Peer: me.primary.Port()},
		"will stand to replace %v in %s (rank %d, offset %d)", me.primary, seconds(-s.since(e.startsAt)), e.rank, me.offset)
	s.pongTo(func(n *Node) bool { return n.primary == me.primary }) // they need its offset for their ranks
}

// reviseRank moves the election if news of a rival's offset has changed the rank.
func (s *State) reviseRank() {
	e, rank := &s.election, s.rank()
	if rank == e.rank {
		return
	}
	e.startsAt = e.startsAt.add(time.Duration(rank-e.rank) * delayPerRank)
	e.rank = rank
	s.emit(event.Event{Kind: event.ElectionScheduled, Peer: s.myself.primary.Port(), Rule: event.RankChanged},
		"now has rank %d, and will stand to replace %v in %s", rank, s.myself.primary, seconds(max(-s.since(e.startsAt), 0)))
}

func (s *State) requestVotes() {
	e, primary, manual := &s.election, s.myself.primary, s.manual.stage != idle
	s.raiseCurrentEpoch(s.currentEpoch + 1)
	e.epoch = s.currentEpoch
	s.saveFirst(Synced)
	for _, n := range s.nodes {
		if n.isPeer() {
			s.send(n.route(), bus.AuthRequest).ForceAck = manual
		}
	}
	started := event.Event{Kind: event.ElectionStarted, Peer: primary.Port(), Epoch: e.epoch}
	if manual {
		started.Rule = event.ByCommand
		s.emit(started, "asks for votes in epoch %d to replace %v (manual failover)", e.epoch, primary)
	} else {
		s.emit(started, "asks for votes in epoch %d to replace %v (rank %d)", e.epoch, primary, e.rank)
	}
}

// receiveVote counts a vote, if it is for the election that is under way.
func (s *State) receiveVote(voter *Node, epoch uint64) {
	switch e := &s.election; {
	case e.epoch == 0:
	case epoch < e.epoch:
	case !voter.votes():
	case slices.Contains(e.voters, voter.id):
	default:
		e.voters = append(e.voters, voter.id)
	}
}

func (s *State) expireElection() {
	e := &s.election
	if e.expired {
		return
	}
	e.expired = true
	s.emit(event.Event{Kind: event.ElectionExpired, Peer: s.myself.primary.Port(), Epoch: e.epoch},
		"gives up on epoch %d with %d of the %d votes needed, and may try again in %s",
		e.epoch, len(e.voters), majority(s.Voters()), seconds(-s.since(s.retryAt())))
}

// winElection takes the election's epoch as configEpoch. No other node can
// have won it, since each voter has one vote in an epoch.
func (s *State) winElection() {
	e, old := s.election, s.myself.primary
	s.emit(event.Event{Kind: event.Promoted, Peer: old.Port(), Epoch: e.epoch, Rule: event.Elected, Slots: old.slots},
		"wins epoch %d with the votes of %d of %d primaries, and replaces %v", e.epoch, len(e.voters), s.Voters(), old)
	s.raiseConfigEpoch(s.myself, e.epoch)
	s.replacePrimary()
}

// Candidacy describes an election that is under way.
type Candidacy struct {
	Rank                int
	StartsAt, ExpiresAt time.Time
	// Epoch is 0 until the replica has asked for votes.
	Epoch  uint64
	Voters []bus.ID
	Quorum int
	Manual bool
}

// Candidacy returns this replica's election, if it is standing in one.
func (s *State) Candidacy() (c Candidacy, ok bool) {
	e, primary, manual := s.election, s.myself.primary, s.manual.stage == standing
	if primary == nil || e.startsAt == 0 || e.expired || !manual && (e.obstacle != "" || !primary.Is(bus.FlagFail)) {
		return c, false
	}
	return Candidacy{
		Rank: e.rank, StartsAt: e.startsAt.time(), ExpiresAt: e.startsAt.add(s.voteWindow()).time(),
		Epoch: e.epoch, Voters: e.voters, Quorum: majority(s.Voters()), Manual: manual,
	}, true
}
