package cluster

import (
	"time"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// A real server looks at every peer in every tick. With a thousand nodes in one
// process that alone would fill a processor, so a round passes over the peers
// that are at rest: those for which nothing can fall due before their next ping.
//
// A large cluster also dials and pings in bursts, with a pause after each. It
// then has few frames in flight, and the gossip in the first answers makes most
// of the other pings needless.
const (
	// A burst ends with this many dials and pings, or this many entries of gossip.
	maxBurst, maxBurstGossip = 32, 512
	burstPause               = 10 * time.Millisecond
)

// burst is the rest of a round that has been cut short.
type burst struct {
	// at is 0 if the last round was finished.
	at instant
	// from is the place in the table at which it goes on.
	from int
}

// isLarge reports whether the node has more peers than one burst reaches.
func (s *State) isLarge() bool { return len(s.nodes)-1 > maxBurst }

// tendPeers is a round: it tends each peer that is not at rest.
func (s *State) tendPeers() {
	s.pingAtRandom()
	if s.isLarge() {
		s.dialHandshakes()
	}
	if !s.reached(s.nextBurst.at) {
		return
	}
	start := s.nextBurst.from
	if s.nextBurst.at == 0 && s.isLarge() {
		start = s.random.Gossip.IntN(len(s.nodes)) // or every node would begin with the same peers
	}
	s.nextBurst = burst{}
	queued := func() int { return len(s.batch.Dial) + len(s.batch.Send) }
	limit, gossipLimit := queued()+maxBurst, len(s.gossip)+maxBurstGossip
	for i := range s.nodes {
		place := (start + i) % len(s.nodes)
		switch {
		case s.rests(place):
		case s.isLarge() && (queued() >= limit || len(s.gossip) >= gossipLimit):
			s.nextBurst = burst{at: s.now.add(burstPause), from: place}
			s.wakeAt(s.nextBurst.at)
			return
		default:
			s.tend(s.nodes[place])
		}
	}
}

// dialHandshakes does not wait for a burst. A node that is told to meet a great
// many can then introduce them to each other once, and not after each burst.
func (s *State) dialHandshakes() {
	for _, n := range s.handshakes {
		s.tend(n)
	}
}

// rests reports whether the peer in a place is still at rest. As a rule gossip
// has put its ping off by the time that it was due.
func (s *State) rests(place int) bool {
	until := &s.restsUntil[place]
	if *until != 0 && *until <= s.now {
		*until = s.pingDue(s.nodes[place])
	}
	return !s.reached(*until)
}

// tend keeps a link open to a peer, pings it, and notices its silence.
func (s *State) tend(n *Node) {
	if n.Is(bus.FlagMyself | bus.FlagNoAddress) {
		return
	}
	s.keepLinked(n)
	if n.Is(bus.FlagHandshake) {
		return
	}
	s.meetAgainIfUnknown(n)
	s.pingIfDue(n)
	s.suspectIfSilent(n)
	if s.mayRest(n) {
		s.restsUntil[n.place] = s.pingDue(n)
	}
}

// mayRest reports whether a node is linked, owes no pong, and will not be met again.
func (s *State) mayRest(n *Node) bool {
	return n.pingSent == 0 && n.out.isUp() && (n.in != nil || !s.has(flavor.RepeatedMeet))
}

// endRest has the next round look at a node. It goes with whatever makes
// mayRest false, or brings the node's next ping forward.
func (s *State) endRest(n *Node) { s.restsUntil[n.place] = 0 }
