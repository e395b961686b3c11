package cluster

import (
	"github.com/shardlab/shardlab/node/event"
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
	// manual lets the primary be replaced although it has not failed.
	manual bool
}

type refusal struct {
	rule    event.Rule
	grounds event.Grounds
}

// refusal returns why this primary may not vote for the request, or nil.
func (s *State) refusal(req voteRequest) *refusal {
	primary, newerOwner, lifetime := req.candidate.primary, s.newerOwner(req.claim), voteLifetimes*s.settings.NodeTimeout
	switch {
	case req.epoch < s.currentEpoch:
		return &refusal{event.StaleEpoch, event.Grounds{CurrentEpoch: s.currentEpoch}}
	case req.epoch == s.lastVoteEpoch:
		return &refusal{event.AlreadyVoted, event.Grounds{LastVoteEpoch: new(s.lastVoteEpoch)}}
	case primary == nil:
		return &refusal{rule: event.NotAReplica}
	case !primary.Is(bus.FlagFail) && !req.manual:
		return &refusal{event.PrimaryNotFailed, event.Grounds{Primary: primary.Port()}}
	case primary.votedAt != 0 && s.since(primary.votedAt) < lifetime:
		age := s.since(primary.votedAt).Milliseconds()
		return &refusal{event.VotedRecently, event.Grounds{Primary: primary.Port(), AgeMillis: age, LeftMillis: lifetime.Milliseconds() - age}}
	case newerOwner != nil:
		return &refusal{event.StaleSlots, event.Grounds{ClaimEpoch: req.claim.ConfigEpoch, Owner: newerOwner.Port(), OwnerEpoch: newerOwner.configEpoch}}
	}
	return nil
}

// receiveVoteRequest votes, or keeps silent: the bus has no frame for "no".
func (s *State) receiveVoteRequest(candidate *Node, f *bus.Frame) {
	if !s.myself.votes() {
		return
	}
	req := voteRequest{candidate, f.CurrentEpoch, bus.Claim{ConfigEpoch: f.ConfigEpoch, Slots: f.Slots}, f.ForceAck}
	if no := s.refusal(req); no != nil {
		e := event.Event{Kind: event.VoteDenied, Peer: candidate.Port(), Epoch: req.epoch, Rule: no.rule, Grounds: no.grounds}
		s.emit(e, "refuses %v its vote in epoch %d: %s", candidate, req.epoch, e.Reason())
		return
	}
	e := event.Event{Kind: event.VoteGranted, Peer: candidate.Port(), Epoch: req.epoch,
		Grounds: event.Grounds{Primary: candidate.primary.Port(), LastVoteEpoch: new(s.lastVoteEpoch)}}
	if req.manual {
		e.Rule = event.ByCommand
	}
	s.emit(e, "votes for %v in epoch %d: %s", candidate, req.epoch, e.Reason())

	s.lastVoteEpoch = req.epoch
	candidate.primary.votedAt = s.now
	s.saveFirst(Synced) // or a restart could give it a second vote in this epoch
	s.send(candidate.route(), bus.AuthAck)
}
