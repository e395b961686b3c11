package cluster

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/logline"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

const minVoteWindow = 2 * time.Second

// election is this replica's latest bid to replace its primary.
type election struct {
	place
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

func (s *State) requestVotes() {
	e, primary, manual := &s.election, s.myself.primary, s.manual.stage != idle
	s.raiseCurrentEpoch(s.currentEpoch + 1)
	e.epoch = s.currentEpoch
	s.saveFirst(Synced)
	for _, n := range s.nodes {
		if n.isPeer() {
			s.send(n.route(), bus.AuthRequest).ForceAck = manual || e.best
		}
	}
	started := event.Event{Kind: event.ElectionStarted, Epoch: e.epoch}
	if manual {
		started.Rule = event.ByCommand
		s.emitAbout(primary, started, "asks for votes in epoch %d to replace %v (manual failover)", e.epoch, primary)
	} else {
		s.emitAbout(primary, started, "asks for votes in epoch %d to replace %v (rank %d)", e.epoch, primary, e.rank)
	}
}

// receiveVote counts a vote, if it is for the election that is under way.
func (s *State) receiveVote(voter *Node, epoch uint64) {
	switch e := &s.election; {
	case e.epoch == 0:
	case epoch < e.epoch:
	case !voter.Votes():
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
	s.emitAbout(s.myself.primary, event.Event{Kind: event.ElectionExpired, Epoch: e.epoch},
		"gives up on epoch %d with %d of the %d votes needed, and may try again in %s",
		e.epoch, len(e.voters), majority(s.Voters()), seconds(-s.since(s.retryAt())))
}

// yieldElectionTo handles a primary's new configEpoch. An election in that epoch
// or an earlier one is as good as lost, so there is no use in waiting it out.
func (s *State) yieldElectionTo(rival *Node) {
	if epoch := s.election.epoch; epoch != 0 && epoch <= rival.configEpoch && s.has(flavor.RestartedElections) {
		s.logf(config.LogWarning, logline.ElectionOvertaken, epoch, s.InLog(rival), rival.configEpoch)
		s.abandonElection(event.Overtaken, fmt.Sprintf("%v holds epoch %d", rival, rival.configEpoch))
	}
}

// abandonElection lets the next election be scheduled at once.
func (s *State) abandonElection(rule event.Rule, reason string) {
	if epoch := s.election.epoch; epoch != 0 {
		s.emitAbout(s.myself.Leader(), event.Event{Kind: event.ElectionExpired, Epoch: epoch, Rule: rule}, "gives up on epoch %d: %s", epoch, reason)
	}
	s.election = election{}
}

// winElection takes the election's epoch as configEpoch. No other node can
// have won it, since each voter has one vote in an epoch.
func (s *State) winElection() {
	e, old := s.election, s.myself.primary
	s.emitAbout(old, event.Event{Kind: event.Promoted, Epoch: e.epoch, Rule: event.Elected, Slots: old.slots},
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
