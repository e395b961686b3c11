package cluster

import (
	"fmt"
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/slot"
)

// awaitAgreement gives a healed cluster the time for several elections.
func (s *simulation) awaitAgreement() {
	// Frames from the storm may be on their way for one more node timeout.
	s.run(s.timeout + s.jitter)
	complaint := s.awaitCalm()
	// A known hole: see TestReshardLosesASlotToALateClaim.
	if lost := s.unclaimed(); !lost.Empty() && lost.Minus(s.shaken).Empty() {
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
		(n.shard == truth.shard || !s.sharesShardIDs()) && n.ConfigEpoch() == truth.ConfigEpoch()
}
