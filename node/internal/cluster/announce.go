package cluster

import (
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// A real server lets most news wait for its next heartbeat, so a cluster takes
// seconds to agree. This one sends an unasked PONG, which any server accepts,
// and which tells nothing that a later heartbeat would not. At the real pace it
// does so only for the urgent news that a real server broadcasts too.

// announcement is the news that peers have yet to be sent.
type announcement struct {
	// toAll is news of this node. urgent news does not wait for notBefore.
	toAll, urgent bool
	// toVoters is a new suspicion.
	toVoters bool
	// newcomers have just completed a handshake with this node.
	newcomers []*Node
	// firstCame is when the first of them did.
	firstCame instant
	notBefore instant
}

func (s *State) announceSoon() { s.announcement.toAll = true }

func (s *State) announceNow() { s.announcement.toAll, s.announcement.urgent = true, true }

// announceStanding tells of a new configEpoch, or of a new primary to follow.
func (s *State) announceStanding() {
	if s.announceSoon(); s.realPace && s.has(flavor.RoleBroadcasts) {
		s.announceNow()
	}
}

func (s *State) introduceSoon(n *Node) {
	a := &s.announcement
	if a.newcomers = append(a.newcomers, n); len(a.newcomers) == 1 {
		a.firstCame = s.now
	}
}

// awaitsNewcomers reports whether introductions should wait. In a large cluster
// they do, for up to a tick, until every handshake is complete at both ends. One
// round then tells everybody everything, and no newcomer passes it on.
func (s *State) awaitsNewcomers() bool {
	a := &s.announcement
	if len(a.newcomers) == 0 || !s.isLarge() {
		return false
	}
	unfinished := len(s.handshakes) > 0 || slices.ContainsFunc(a.newcomers, func(n *Node) bool { return n.in == nil })
	return unfinished && !s.reached(a.firstCame.add(tick))
}

func (s *State) sendAnnouncements() {
	a := &s.announcement
	if s.realPace {
		*a = announcement{toAll: a.urgent, urgent: a.urgent}
	}
	if a.toVoters {
		a.toVoters = false
		s.pongTo((*Node).Votes)
	}
	if !a.toAll && len(a.newcomers) == 0 || !a.urgent && (s.awaitsNewcomers() || !s.reached(a.notBefore)) {
		return
	}
	if len(a.newcomers) > 0 {
		s.introduce(s.stillMembers(a.newcomers))
	} else {
		s.pongTo(func(*Node) bool { return true })
	}
	// A round costs a frame for each node, so a large cluster gathers more news
	// into one. A small one never waits.
	tensOfNodes := (len(s.nodes) - len(s.handshakes)) / 10
	*a = announcement{notBefore: s.now.add(time.Duration(tensOfNodes) * 2 * time.Millisecond)}
}

// pongTo keeps the gossip short, as the heartbeats go on carrying their share.
func (s *State) pongTo(chosen func(*Node) bool) {
	for _, n := range s.nodes {
		if n.isPeer() && n.route() != nil && chosen(n) {
			s.sendHeartbeat(n.route(), bus.Pong, s.gossipAboutSome(minGossip, n))
		}
	}
}

// introduce tells the newcomers of every node, and every node of the newcomers.
func (s *State) introduce(newcomers []*Node) {
	everyone, news := s.gossipAboutAll(nil), s.gossipAbout(newcomers, nil)
	for _, n := range s.nodes {
		if !n.isPeer() {
			continue
		}
		// On the link that a peer dialled, this follows the pong that made it
		// trust this node. On the other it could overtake that pong.
		l := n.in
		if l == nil {
			l = n.out
		}
		switch {
		case !l.isUp():
		case slices.Contains(newcomers, n):
			s.sendHeartbeat(l, bus.Pong, everyone)
		default:
			s.sendHeartbeat(l, bus.Pong, news)
		}
	}
}
