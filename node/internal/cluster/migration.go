package cluster

import (
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/bus"
)

// migrationDelay gives the replicas of a failed-over shard time to turn to
// their new primary, which until then looks orphaned.
const migrationDelay = 5 * time.Second

// considerMigrating moves this replica to a primary that has none left, if it
// is the one to go. Every replica reasons alike, so they need not agree.
func (s *State) considerMigrating() {
	if !s.myself.IsReplica() {
		return
	}
	spare := s.isSpare()
	var target *Node
	for _, n := range s.nodes {
		if !spare || !n.isOrphan() {
			n.orphanedAt = 0
			continue
		}
		if n.orphanedAt == 0 {
			n.orphanedAt = s.now
		}
		if target == nil {
			target = n
		}
	}
	if target == nil || !s.reached(target.orphanedAt.add(migrationDelay)) || !s.isFirstSpare() {
		return
	}
	old := s.myself.primary
	s.emit(event.Event{Kind: event.ReplicaMigrated, Peer: target.Port()},
		"moves to %v, which has had no working replica for %s: %v has %d",
		target, seconds(s.since(target.orphanedAt)), old, old.replicasWithout(unreachable))
	s.follow(target, true)
}

// isOrphan reports whether the node is a working primary that should have a
// replica and has none.
func (n *Node) isOrphan() bool {
	return n.votes() && n.Is(bus.FlagMigrateTo) && !n.Is(bus.FlagFail) && n.replicasWithout(bus.FlagFail) == 0
}

// isSpare reports whether this replica's primary could do without it.
func (s *State) isSpare() bool {
	primary := s.myself.primary
	return s.settings.AllowReplicaMigration && s.health.ok && primary != nil && !primary.Is(bus.FlagFail) &&
		primary.replicasWithout(unreachable) > max(s.settings.MigrationBarrier, 1)
}

// isFirstSpare reports whether this replica has the smallest ID among those of
// the primaries with the most replicas.
func (s *State) isFirstSpare() bool {
	me := s.myself
	mine := me.primary.replicasWithout(bus.FlagFail)
	for _, n := range s.nodes {
		if !n.IsPrimary() || n.Is(bus.FlagFail) {
			continue
		}
		if theirs := n.replicasWithout(bus.FlagFail); theirs > mine || theirs == mine && compareIDs(n.replicas[0], me) < 0 {
			return false
		}
	}
	return true
}
