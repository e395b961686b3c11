package cluster

import (
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// migrationDelay gives the replicas of a failed-over shard time to turn to
// their new primary, which until then looks orphaned.
const migrationDelay = 5 * time.Second

// considerMigrating moves this replica to a primary that has none left, if it
// is the one to go. Every replica reasons alike, so they need not agree.
func (s *State) considerMigrating() {
	if !s.health.ok || !s.isSpare() {
		return
	}
	var target *Node // by ID, as the order of the table differs from run to run
	for _, n := range s.nodes {
		if n.isOrphan() && (target == nil || compareIDs(n, target) < 0) {
			target = n
		}
	}
	if target == nil {
		return
	}
	s.reviewOrphans()
	if !s.reached(target.trouble().orphanedAt.add(migrationDelay)) || !s.isFirstSpare() {
		return
	}
	old := s.myself.primary
	s.emitAbout(target, event.Event{Kind: event.ReplicaMigrated},
		"moves to %v, which has no working replica, and was first seen without one %s ago: %v has %d",
		target, seconds(s.since(target.trouble().orphanedAt)), old, old.replicasWithout(unreachable))
	s.follow(target, true)
}

// isOrphan reports whether the node is a working primary that should have a
// replica and has none.
func (n *Node) isOrphan() bool {
	return n.Votes() && n.Is(bus.FlagMigrateTo) && !n.Is(bus.FlagFail) && n.replicasWithout(bus.FlagFail) == 0
}

// reviewOrphans notes since when each primary has been orphaned. As in Valkey,
// that is done only while there is an orphan. So a primary that was the last
// one keeps its time, and gets a replica with no delay when it next needs one.
func (s *State) reviewOrphans() {
	for _, n := range s.nodes {
		if !n.isOrphan() {
			n.endOrphanhood()
		} else if t := n.troubled(); t.orphanedAt == 0 {
			t.orphanedAt = s.now
		}
	}
}

func (n *Node) endOrphanhood() {
	if n.troubles != nil {
		n.troubles.orphanedAt = 0
	}
}

// notePromotion counts a replica that is becoming a primary as orphaned. A real
// server sees it so until its replicas' next heartbeats. Here their news may
// come in the same step, and the outcome must not hang on that.
func (s *State) notePromotion(n *Node) {
	if n.endOrphanhood(); s.isSpare() && n.primary != s.myself.primary {
		s.reviewOrphans()
		n.troubled().orphanedAt = s.now
	}
}

// isSpare reports whether this node is a replica that its primary could do
// without, and no primary has more.
func (s *State) isSpare() bool {
	primary := s.myself.primary
	if !s.settings.AllowReplicaMigration || primary == nil || primary.Is(bus.FlagFail) ||
		primary.replicasWithout(unreachable) <= max(s.settings.MigrationBarrier, 1) {
		return false
	}
	mine := primary.donorSize()
	return !slices.ContainsFunc(s.nodes, func(n *Node) bool { return n.donorSize() > mine })
}

// isFirstSpare reports whether this spare has the smallest ID among the replicas
// of the primaries with the most.
func (s *State) isFirstSpare() bool {
	me, most := s.myself, s.myself.primary.donorSize()
	return !slices.ContainsFunc(s.nodes, func(n *Node) bool { return n.donorSize() == most && compareIDs(n.replicas[0], me) < 0 })
}

// donorSize counts the working replicas of a working primary.
func (n *Node) donorSize() int {
	if !n.IsPrimary() || n.Is(bus.FlagFail) {
		return 0
	}
	return n.replicasWithout(bus.FlagFail)
}
