package cluster

import (
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/logline"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// markPrimary notes that a node is a primary.
func (s *State) markPrimary(n *Node) {
	if n.IsPrimary() {
		return
	}
	s.changed(n, Written)
	if n.primary != nil && n != s.myself {
		n.flags |= bus.FlagMigrateTo // its shard had a replica, and should have one again
		s.notePromotion(n)
	}
	n.attach(nil)
	n.unmetPrimary = nil
	n.flags = n.flags&^bus.FlagReplica | bus.FlagPrimary
}

// markReplica handles a heartbeat in which a peer says that it follows a
// primary, whose configEpoch it gives.
func (s *State) markReplica(n *Node, primaryID bus.ID, epoch uint64) {
	primary := s.byID.get(primaryID)
	if n.unmetPrimary = nil; primary == nil {
		n.unmetPrimary, s.awaiting = new(primaryID), append(without(s.awaiting, n), n)
	}
	if primary == n || primary != nil && primary.Is(bus.FlagHandshake) {
		return
	}
	if !n.IsReplica() {
		switch failedOver := n.IsPrimary() && primary != nil && primary.shard == n.shard; {
		case failedOver && n.Votes() && (epoch < n.configEpoch || primary == s.myself):
			return // sent before its promotion, and overtaken on its other link
		case failedOver && epoch < primary.ConfigEpoch() && s.has(flavor.SuccessorEpochs):
			return
		case failedOver && epoch >= n.configEpoch && primary != s.myself:
			if primary.IsReplica() {
				s.logSuccession(n, primary, epoch)
			}
			s.markPrimary(primary)
			s.raiseConfigEpoch(primary, epoch)
			n.disowned = n.slots
			s.applyClaim(primary, bus.Claim{ConfigEpoch: epoch, Slots: primary.slots.Minus(primary.disowned).Union(n.slots)})
		}
		s.assign(n.slots, nil)
		n.flags = n.flags&^(bus.FlagPrimary|bus.FlagMigrateTo) | bus.FlagReplica
		s.changed(n, Written)
	}
	if primary == nil || primary == n.primary {
		return
	}
	n.attach(primary)
	s.changed(n, Written)
	s.leaveChain()
	s.joinShard(n, primary.shard)
}

// joinShard puts a node in a shard, and its replicas with it.
func (s *State) joinShard(n *Node, shard bus.ID) {
	if n.shard == shard {
		return
	}
	n.shard = shard
	s.changed(n, Written)
	for _, r := range n.replicas {
		s.joinShard(r, shard)
	}
}

// leaveChain keeps this node from being the replica of a replica.
func (s *State) leaveChain() {
	middle := s.myself.primary
	if middle == nil || middle.primary == nil {
		return
	}
	top := middle
	for range s.nodes {
		top = top.Leader()
	}
	if top.primary != nil {
		return // a circle, which holds only until fresher news comes
	}
	s.emit(event.Event{Kind: event.Following, Peer: top.Port(), Epoch: top.configEpoch, Rule: event.SubReplica},
		"now follows %v: its primary %v has become a replica of that node", top, middle)
	s.logf(config.LogNotice, logline.SubReplica, top.id, middle.id)
	s.closeOpenSlots()
	s.follow(top, top.shard != s.myself.shard)
}

// followSuccessor makes this node a replica of the one that took the last slot
// of its shard. That is how an old primary rejoins after a failover.
func (s *State) followSuccessor(successor *Node) {
	me := s.myself
	e := event.Event{Kind: event.Following, Peer: successor.Port(), Epoch: successor.configEpoch, Rule: event.LostLastSlot}
	if me.IsPrimary() {
		e.Kind = event.Demoted
		s.emit(e, "becomes a replica of %v, which has taken its place in epoch %d", successor, e.Epoch)
	} else {
		s.emit(e, "now follows %v, which has taken the place of %v in epoch %d", successor, me.Leader(), e.Epoch)
	}
	s.follow(successor, successor.shard != me.shard)
	s.saveFirst(Synced)
}

// follow makes this node, which has no slots, a replica. If it comes from
// another shard, its data and offset mean nothing there.
func (s *State) follow(primary *Node, newShard bool) {
	me := s.myself
	if newShard {
		s.closeOpenSlots()
		s.batch.Reassigned = s.batch.Reassigned.Union(me.Leader().slots)
		s.replication.Offset, me.offset = 0, 0
	}
	me.flags = me.flags&^(bus.FlagPrimary|bus.FlagMigrateTo) | bus.FlagReplica
	me.attach(primary)
	s.joinShard(me, primary.shard)
	s.election, s.manual = election{}, manualFailover{}
	s.replicate(primary, newShard)
	s.changed(me, Written)
	s.announceStanding()
}

// replicate points replication at a primary, or at none.
func (s *State) replicate(primary *Node, discardHistory bool) {
	if earlier := s.batch.Upstream; earlier != nil && primary != nil {
		discardHistory = discardHistory || earlier.DiscardHistory
	}
	s.batch.Upstream = &Upstream{Primary: primary, DiscardHistory: discardHistory}
}

// replacePrimary makes this replica the primary of its shard, under the
// configEpoch that it has just obtained.
func (s *State) replacePrimary() {
	me, old := s.myself, s.myself.primary
	s.markPrimary(me)
	s.assign(old.slots, me)
	s.election, s.manual = election{}, manualFailover{}
	s.replicate(nil, false)
	s.saveFirst(Synced)
	s.checkHealth()
	s.announceNow()
}

// Replicate is CLUSTER REPLICATE.
func (s *State) Replicate(primary *Node, holdsKeys bool) error {
	me := s.myself
	switch {
	case primary == me:
		return Error("Can't replicate myself")
	case primary.IsReplica():
		return Error("I can only replicate a master, not a replica.")
	case primary.Is(bus.FlagHandshake):
		return Error("Unknown node " + primary.id.String())
	case me.IsPrimary() && (holdsKeys || !me.slots.Empty()):
		return Error("To set a master the node must be empty and without assigned slots.")
	case primary == me.primary:
		return nil
	}
	s.emit(event.Event{Kind: event.Following, Peer: primary.Port(), Epoch: primary.configEpoch, Rule: event.ByCommand},
		"now follows %v: CLUSTER REPLICATE", primary)
	s.follow(primary, true)
	s.announceNow()
	return nil
}

// Detach is CLUSTER REPLICATE NO ONE: a replica becomes a primary with no slots
// and no keys, in a shard of its own.
func (s *State) Detach() {
	me := s.myself
	if me.IsPrimary() {
		return
	}
	s.emit(event.Event{Kind: event.Detached, Peer: me.Leader().Port()},
		"leaves %v and drops its keys, to be a primary with no slots: CLUSTER REPLICATE NO ONE", me.Leader())
	s.batch.Reassigned = s.batch.Reassigned.Union(me.Leader().slots)
	s.becomeEmptyPrimary()
	s.closeOpenSlots()
	s.election, s.manual = election{}, manualFailover{}
	s.joinShard(me, randomID(s.random.IDs))
	s.announceNow()
}

func (s *State) becomeEmptyPrimary() {
	s.markPrimary(s.myself)
	s.replicate(nil, false)
	s.batch.DropAllKeys = true
}
