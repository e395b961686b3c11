package cluster

import (
	"fmt"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/bus"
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
	rule   event.Rule
	reason string
}

func refuse(rule event.Rule, format string, args ...any) *refusal {
	return &refusal{rule, fmt.Sprintf(format, args...)}
}

// refusal returns why this primary may not vote for the request, or nil.
func (s *State) refusal(req voteRequest) *refusal {
	primary, newerOwner := req.candidate.primary, s.newerOwner(req.claim)
	switch {
	case req.epoch < s.currentEpoch:
		return refuse(event.StaleEpoch, "the cluster has moved on to epoch %d", s.currentEpoch)
	case req.epoch == s.lastVoteEpoch:
		return refuse(event.AlreadyVoted, "it has already voted in that epoch")
	case primary == nil:
		return refuse(event.NotAReplica, "it does not know %v as a replica", req.candidate)
	case !primary.Is(bus.FlagFail) && !req.manual:
		return refuse(event.PrimaryNotFailed, "it has not marked %v FAIL", primary)
	case primary.votedAt != 0 && s.since(primary.votedAt) < voteLifetimes*s.settings.NodeTimeout:
		return refuse(event.VotedRecently, "it voted to replace %v only %s ago", primary, seconds(s.since(primary.votedAt)))
	case newerOwner != nil:
		return refuse(event.StaleSlots, "the claim is from epoch %d, and %v serves some of those slots since epoch %d",
			req.claim.ConfigEpoch, newerOwner, newerOwner.configEpoch)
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
		s.emit(event.Event{Kind: event.VoteDenied, Peer: candidate.Port(), Epoch: req.epoch, Rule: no.rule},
			"refuses %v its vote in epoch %d: %s", candidate, req.epoch, no.reason)
		return
	}
	grounds := fmt.Sprintf("%v is FAIL", candidate.primary)
	if req.manual {
		grounds = "the failover is manual"
	}
	s.emit(event.Event{Kind: event.VoteGranted, Peer: candidate.Port(), Epoch: req.epoch},
		"votes for %v in epoch %d: %s and it last voted in epoch %d", candidate, req.epoch, grounds, s.lastVoteEpoch)

	s.lastVoteEpoch = req.epoch
	candidate.primary.votedAt = s.now
	s.saveFirst(Synced) // or a restart could give it a second vote in this epoch
	s.send(candidate.route(), bus.AuthAck)
}
