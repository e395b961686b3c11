package cluster

import (
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// voteLifetimes is how many node timeouts a vote to replace a primary bars
// another. The winner has that long to make itself known.
const voteLifetimes = 2

type voteRequest struct {
	candidate *Node
	epoch     uint64
	// claim is what the candidate believes its primary to serve.
	claim bus.Claim
	// forced lets the primary be replaced although this node has not marked it FAIL.
	forced bool
}

type refusal struct {
	rule    event.Rule
	grounds event.Grounds
}

// refusal returns why this primary may not vote for the request, or nil.
func (s *State) refusal(req voteRequest) *refusal {
	primary, newerOwner, lifetime := req.candidate.primary, s.newerOwner(req.claim), voteLifetimes*s.settings.NodeTimeout
	switch {
	case s.startingUp() && s.has(flavor.NoVotesAtStartup):
		return &refusal{rule: event.JustStarted}
	case req.epoch < s.currentEpoch:
		return &refusal{event.StaleEpoch, event.Grounds{CurrentEpoch: s.currentEpoch}}
	case req.epoch == s.lastVoteEpoch:
		return &refusal{event.AlreadyVoted, event.Grounds{LastVoteEpoch: new(s.lastVoteEpoch)}}
	case primary == nil:
		return &refusal{rule: event.NotAReplica}
	case !primary.Is(bus.FlagFail) && !req.forced:
		return &refusal{event.PrimaryNotFailed, event.Grounds{Primary: primary.Port()}}
	case primary.trouble().votedAt != 0 && s.since(primary.trouble().votedAt) < lifetime && !s.has(flavor.RestartedElections):
		age := s.since(primary.trouble().votedAt).Milliseconds()
		return &refusal{event.VotedRecently, event.Grounds{Primary: primary.Port(), AgeMillis: age, LeftMillis: lifetime.Milliseconds() - age}}
	case newerOwner != nil:
		return &refusal{event.StaleSlots, event.Grounds{ClaimEpoch: req.claim.ConfigEpoch, Owner: newerOwner.Port(), OwnerEpoch: newerOwner.configEpoch}}
	}
	return nil
}

// receiveVoteRequest votes, or keeps silent: the bus has no frame for "no".
func (s *State) receiveVoteRequest(candidate *Node, f *bus.Frame) {
	if !s.myself.Votes() {
		return
	}
	req := voteRequest{candidate, f.CurrentEpoch, bus.Claim{ConfigEpoch: f.ConfigEpoch, Slots: f.Slots}, f.ForceAck}
	if no := s.refusal(req); no != nil {
		s.refuse(req, no)
		return
	}
	e := event.Event{Kind: event.VoteGranted, Peer: candidate.Port(), Epoch: req.epoch,
		Grounds: event.Grounds{Primary: candidate.primary.Port(), LastVoteEpoch: new(s.lastVoteEpoch)}}
	switch {
	case !req.forced:
	case !f.Flags.Has(bus.FlagPrimaryFailed):
		e.Rule = event.ByCommand
	case !candidate.primary.Is(bus.FlagFail):
		e.Rule = event.Vouched // the best replica may be quicker than the FAIL frame
	}
	s.emitAbout(candidate, e, "votes for %v in epoch %d: %s", candidate, req.epoch, e.Reason())

	s.lastVoteEpoch = req.epoch
	candidate.primary.troubled().votedAt = s.now
	s.saveFirst(Synced) // or a restart could give it a second vote in this epoch
	s.send(candidate.route(), bus.AuthAck)
}

func (s *State) refuse(req voteRequest, no *refusal) {
	e := event.Event{Kind: event.VoteDenied, Peer: req.candidate.Port(), Epoch: req.epoch, Rule: no.rule, Grounds: no.grounds}
	var owner *Node
	if no.rule == event.StaleSlots {
		owner = s.newerOwner(req.claim)
		e.Slots = req.claim.Slots.Intersect(owner.slots)
	}
	s.emitAbout(req.candidate, e, "refuses %v its vote in epoch %d: %s", req.candidate, req.epoch, e.Reason())
	// The owner may be the failed primary, whose last epoch nobody else would tell it.
	if owner != nil && s.has(flavor.CorrectedCandidates) {
		s.sendUpdate(req.candidate, owner, req.claim.ConfigEpoch)
	}
}
