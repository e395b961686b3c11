package cluster

import (
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// ban keeps gossip from bringing back a forgotten node, while the nodes that
// still know it are told to forget it too.
type ban struct {
	id    bus.ID
	until instant
}

// isBanned reports whether a node was forgotten a short while ago.
func (s *State) isBanned(id bus.ID) bool {
	return slices.ContainsFunc(s.bans, func(b ban) bool { return b.id == id && s.now < b.until })
}

// Forget is CLUSTER FORGET.
func (s *State) Forget(name string) error {
	id, _ := bus.ParseID(name)
	switch n := s.byID.get(id); {
	case n == nil && s.isBanned(id):
		return nil // gossip was quicker than the administrator
	case n == nil:
		return Error("Unknown node " + name)
	case n == s.myself:
		return Error("I tried hard but I can't forget myself...")
	case n == s.myself.primary:
		return Error("Can't forget my master!")
	default:
		s.forget(n, s.settings.BanTime, event.ByCommand, "CLUSTER FORGET")
		s.saveFirst(Written)
		s.announceSoon()
		return nil
	}
}

func (s *State) receiveBan(sender *Node, b bus.Ban) {
	if n := s.byID.get(b.ID); n != nil && n.isPeer() && n != sender && n != s.myself.primary {
		banTime := time.Duration(min(b.Seconds, uint64(longestWait/time.Second))) * time.Second
		s.forget(n, banTime, event.Gossip, sender.String()+" has forgotten it")
		s.saveFirst(Written)
	}
}

func (s *State) forget(n *Node, banTime time.Duration, rule event.Rule, reason string) {
	s.emit(event.Event{Kind: event.Forgot, Peer: n.Port(), Rule: rule},
		"forgets %v, and ignores gossip about it for %.0f s: %s", n, banTime.Seconds(), reason)
	s.bans = append(s.bans, ban{id: n.id, until: s.now.add(banTime)})
	s.removeNode(n)
}

// bansToSpread returns the bans in force, for a heartbeat to carry.
func (s *State) bansToSpread() (bans []bus.Ban) {
	s.bans = slices.DeleteFunc(s.bans, func(b ban) bool { return b.until <= s.now })
	for _, b := range s.bans {
		bans = append(bans, bus.Ban{ID: b.id, Seconds: uint64(-s.since(b.until) / time.Second)})
	}
	return bans
}

// Reset is CLUSTER RESET: the node becomes a primary that knows no slot and no
// peer. A hard reset also gives it a new ID and sets its epochs to 0.
func (s *State) Reset(hard, holdsKeys bool) error {
	me := s.myself
	if me.IsPrimary() && holdsKeys {
		return Error("CLUSTER RESET can't be called with master nodes containing keys")
	}
	if me.IsReplica() {
		s.becomeEmptyPrimary()
	}
	s.emit(event.Event{Kind: event.Forgot, Rule: event.ByCommand}, "forgets every slot and every other node: CLUSTER RESET")
	s.closeOpenSlots()
	s.assign(me.slots, nil)
	for _, n := range slices.Clone(s.nodes) {
		if n != me {
			s.removeNode(n)
		}
	}
	s.bans, s.election, s.manual, s.health.inMinority = nil, election{}, manualFailover{}, false
	if hard {
		s.currentEpoch, s.lastVoteEpoch, me.configEpoch = 0, 0, 0
		s.rename(me, randomID(s.random.IDs))
	}
	if hard || s.has(flavor.ResetLeavesShard) {
		me.shard = randomID(s.random.IDs)
	}
	s.changed(me, Synced)
	return nil
}
