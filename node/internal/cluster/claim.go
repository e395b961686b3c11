package cluster

import (
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/logline"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// Two rules spread the slot map:
//
//  1. A slot that nobody serves goes to the first primary that claims it.
//  2. A slot that somebody serves goes to a claimant with a higher configEpoch.
//
// So the last failover wins, on every node, in whatever order the news arrives.

// receiveClaim handles the slots in a primary's heartbeat.
func (s *State) receiveClaim(sender *Node, claim bus.Claim, justPromoted bool) {
	if !justPromoted && claim.Slots.Equal(sender.slots) {
		sender.disowned = nil
		return
	}
	s.applyClaim(sender, claim)
	if owner := s.newerOwner(claim); owner != nil && owner != sender {
		s.sendUpdate(sender, owner, claim.ConfigEpoch)
	}
}

// newerOwner returns a node that holds some of the claimed slots as of a later
// epoch, or nil if the claim is not stale.
func (s *State) newerOwner(claim bus.Claim) *Node {
	for _, h := range s.slots.holdings(claim.Slots) {
		if h.owner != nil && h.owner.configEpoch > claim.ConfigEpoch && !h.slots.Minus(h.owner.disowned).Empty() {
			return h.owner
		}
	}
	return nil
}

// applyClaim gives a primary the slots that the two rules award it, and draws
// the consequences for this node.
func (s *State) applyClaim(claimant *Node, claim bus.Claim) {
	me, leader := s.myself, s.myself.Leader()
	var lostByMyShard slotset.Set
	for _, h := range s.slots.holdings(claim.Slots.Minus(claimant.slots)) {
		won, rule := h.slots, event.HigherEpoch
		switch {
		case h.owner == nil:
			rule = event.Unassigned
		case h.owner.configEpoch >= claim.ConfigEpoch:
			won, rule = h.slots.Intersect(h.owner.disowned), event.Unassigned
		}
		if won.Empty() {
			continue
		}
		if h.owner == leader {
			lostByMyShard = won
		}
		s.noteClaim(move{from: h.owner, to: claimant, rule: rule, slots: won})
		s.assign(won, claimant)
		s.changed(claimant, Synced)
		s.redirectOpenSlots(won, claimant)
	}
	claimant.disowned = claimant.slots.Minus(claim.Slots)
	s.reviewOpenSlots(claimant, claim)

	sameShard := claimant.shard == me.shard
	// A shard without slots can fail over too. Only the epoch shows it.
	emptyShardFailedOver := sameShard && claim.Slots.Empty() && claimant != leader && leader.configEpoch < claim.ConfigEpoch
	switch {
	case lostByMyShard.Empty() && !emptyShardFailedOver:
	case leader.slots.Empty() && (sameShard || s.settings.AllowReplicaMigration):
		s.followSuccessor(claimant)
	case leader == me:
		s.batch.Lost = append(s.batch.Lost, Loss{To: claimant, Slots: lostByMyShard})
		s.logIfEmptied(claimant)
	}
}

// sendUpdate tells a node with a stale claim who serves its slots now. It may
// not be able to reach that node itself.
func (s *State) sendUpdate(stale, owner *Node, staleEpoch uint64) {
	if stale.route() == nil {
		return
	}
	f := s.send(stale.route(), bus.Update)
	f.About = owner.id
	f.Claim = bus.Claim{ConfigEpoch: owner.configEpoch, Slots: owner.slots.Minus(owner.disowned)}
	s.emit(event.Event{Kind: event.UpdateSent, Peer: stale.Port(), Epoch: owner.configEpoch, Slots: f.Claim.Slots},
		"corrects %v with an UPDATE: its claim is from epoch %d, and %v serves %s since epoch %d",
		stale, staleEpoch, owner, f.Claim.Slots.Describe(), owner.configEpoch)
	s.logf(config.LogVerbose, logline.UpdateSent, s.InLog(stale), s.InLog(owner))
}

func (s *State) receiveUpdate(id bus.ID, claim bus.Claim) {
	owner := s.byID.get(id)
	if owner == nil || !owner.isPeer() || owner.configEpoch >= claim.ConfigEpoch {
		return
	}
	s.markPrimary(owner)
	s.raiseConfigEpoch(owner, claim.ConfigEpoch)
	s.applyClaim(owner, claim)
}
