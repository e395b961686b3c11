package cluster

import (
	"github.com/shardlab/shardlab/node/event"
)

// currentEpoch is the cluster's logical clock: every node adopts the highest
// that it hears of. A primary's configEpoch is the reading of that clock when
// it last won its slots, and settles which of two claims is the newer.

// raiseCurrentEpoch adopts an epoch. Hearing of one costs no fsync: to vote,
// stand or claim slots in it does.
func (s *State) raiseCurrentEpoch(epoch uint64) {
	if epoch > s.currentEpoch {
		s.currentEpoch = epoch
		s.saveFirst(Written)
	}
}

func (s *State) raiseConfigEpoch(n *Node, epoch uint64) {
	if epoch > n.configEpoch {
		n.configEpoch = epoch
		s.raiseCurrentEpoch(epoch)
		s.changed(n, Synced)
	}
}

// takeNewEpoch gives this node a configEpoch above all that it knows of,
// without asking anyone.
func (s *State) takeNewEpoch() {
	s.raiseConfigEpoch(s.myself, s.currentEpoch+1)
	s.disownOffered()
	s.announceStanding()
}

// bumpEpoch makes sure that this node's claims beat all others, and reports
// whether that took a new epoch. Two nodes may do so at once: see resolveCollision.
func (s *State) bumpEpoch(rule event.Rule, reason string) bool {
	if epoch := s.myself.configEpoch; epoch != 0 && epoch == s.currentEpoch {
		return false
	}
	s.takeNewEpoch()
	s.emit(event.Event{Kind: event.EpochBumped, Epoch: s.currentEpoch, Rule: rule},
		"takes configEpoch %d without a vote: %s", s.currentEpoch, reason)
	return true
}

// resolveCollision parts two primaries that have the same configEpoch, whose
// claims could never be ordered. The one with the smaller ID moves on.
func (s *State) resolveCollision(other *Node, otherEpoch uint64) {
	me := s.myself
	switch {
	case !me.IsPrimary():
	case otherEpoch != me.configEpoch || other.configEpoch != me.configEpoch:
	case me.id.Compare(other.id) > 0:
	default:
		s.takeNewEpoch()
		s.emit(event.Event{Kind: event.EpochCollision, Peer: other.Port(), Epoch: me.configEpoch},
			"moves to configEpoch %d: it shared epoch %d with %v, and has the smaller ID", me.configEpoch, otherEpoch, other)
	}
}

// BumpEpoch is CLUSTER BUMPEPOCH. It returns the node's own configEpoch, and
// whether that is new.
func (s *State) BumpEpoch() (epoch uint64, bumped bool) {
	bumped = s.bumpEpoch(event.ByCommand, "CLUSTER BUMPEPOCH")
	return s.myself.configEpoch, bumped
}

// SetConfigEpoch is CLUSTER SET-CONFIG-EPOCH, which spares a new cluster its
// collisions.
func (s *State) SetConfigEpoch(epoch uint64) error {
	switch {
	case len(s.nodes) > 1:
		return Error("The user can assign a config epoch only when the node does not know any other node.")
	case s.myself.configEpoch != 0:
		return Error("Node config epoch is already non-zero")
	}
	s.myself.configEpoch, s.currentEpoch = epoch, max(s.currentEpoch, epoch)
	s.changed(s.myself, Written)
	return nil
}
