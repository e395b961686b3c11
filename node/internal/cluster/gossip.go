package cluster

import (
	"time"

	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

const (
	minGossip = 3
	// maxClockSkew is how far ahead a time in gossip may be and still be believed.
	maxClockSkew = 500 * time.Millisecond
)

// gossipAtRandom describes part of the cluster, as a rule a tenth, and every suspect. Within
// the life of a failure report, each node then hears of each other one from
// most of the primaries.
func (s *State) gossipAtRandom(to *Node) []bus.Gossip {
	return s.gossipAboutSome(max(len(s.nodes)*s.settings.GossipPercent/100, minGossip), to)
}

// gossipOn goes with a ping, or its answer. In a large cluster the first on a link
// names only the suspects. The links all come up together as it starts, and a
// tenth of the cluster on each would make that cost the cube of its size.
func (s *State) gossipOn(l *link, to *Node) []bus.Gossip {
	first := !l.greeted
	if l.greeted = true; first && s.isLarge() && !s.realPace {
		return s.gossipAboutSome(0, to)
	}
	return s.gossipAtRandom(to)
}

func (s *State) gossipAboutSome(wanted int, to *Node) []bus.Gossip {
	start := len(s.gossip)
	// A random stride from a random start picks no node twice, if it is coprime
	// with the size of the table.
	size := len(s.nodes)
	at, stride := s.random.Gossip.IntN(size), 1+s.random.Gossip.IntN(size)
	for gcd(stride, size) != 1 {
		stride++
	}
	for tries := min(size, 3*wanted); tries > 0 && len(s.gossip)-start < wanted; tries-- {
		if at = (at + stride) % size; s.nodes[at] != to && s.nodes[at].worthGossip() {
			s.describe(s.nodes[at])
		}
	}
	for _, n := range s.suspects {
		if !n.Is(bus.FlagNoAddress) {
			s.describe(n)
		}
	}
	return s.gossip[start:]
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// gossipAboutAll describes the whole table, for a node that is new to it.
func (s *State) gossipAboutAll(to *Node) []bus.Gossip { return s.gossipAbout(s.nodes, to) }

// gossipForStranger goes with a MEET and its answer.
func (s *State) gossipForStranger(to *Node) []bus.Gossip {
	if s.realPace {
		return s.gossipAtRandom(to)
	}
	return s.gossipAboutAll(to)
}

func (s *State) gossipAbout(nodes []*Node, to *Node) []bus.Gossip {
	start := len(s.gossip)
	for _, n := range nodes {
		if n != to && n.worthGossip() {
			s.describe(n)
		}
	}
	return s.gossip[start:]
}

// worthGossip leaves out suspects, which are added to every heartbeat anyway,
// and nodes that neither answer nor serve slots.
func (n *Node) worthGossip() bool {
	return n.isPeer() && !n.Is(bus.FlagNoAddress|bus.FlagPFail) && (n.out != nil || !n.slots.Empty())
}

func (s *State) describe(n *Node) {
	s.gossip = append(s.gossip, bus.Gossip{
		ID:           n.id,
		Address:      s.toWire(n.address),
		Flags:        n.flags,
		PingSent:     n.pingSent.unixSeconds(),
		PongReceived: n.pongReceived.unixSeconds(),
	})
}

// readGossip takes in what a peer believes of third nodes.
func (s *State) readGossip(sender *Node, gossip []bus.Gossip) {
	for i := range gossip {
		g := &gossip[i]
		switch n := s.byID.get(g.ID); {
		case n == nil:
			s.learnOf(sender, g, len(gossip))
		case !n.isPeer():
		case g.Flags.Has(unreachable):
			s.receiveReport(sender, n)
		default:
			n.withdrawReport(sender)
			s.hearWellOf(n, g)
		}
	}
}

// learnFromGossip takes in only the nodes that are new.
func (s *State) learnFromGossip(sender *Node, gossip []bus.Gossip) {
	for i := range gossip {
		if s.byID.get(gossip[i].ID) == nil {
			s.learnOf(sender, &gossip[i], len(gossip))
		}
	}
}

// learnOf adds one of the nodes that a frame has named.
func (s *State) learnOf(sender *Node, g *bus.Gossip, named int) {
	if g.Flags.Has(bus.FlagNoAddress) || g.Address.IP == "" || s.isBanned(g.ID) {
		return
	}
	// A second link to the node would have each end close a different one.
	address := s.fromWire(g.Address)
	if s.handshakeWith(address) != nil {
		return
	}
	flags := g.Flags &^ (bus.FlagMyself | bus.FlagHandshake | bus.FlagMeet)
	if flags.Has(bus.FlagPrimary) {
		flags &^= bus.FlagReplica // a node with both would make nodes.conf unreadable
	}
	n := s.addNode(g.ID, flags)
	n.address = address
	s.welcome(n)
	s.noteLearned(n, sender, named)
}

// hearWellOf takes in gossip from a peer that can reach a node.
func (s *State) hearWellOf(n *Node, g *bus.Gossip) {
	// Another's pong is as good as this node's own, as long as nobody has
	// doubts. In a large cluster that saves most pings.
	pong := instant(0).add(time.Duration(g.PongReceived) * time.Second)
	if n.pingSent == 0 && pong > n.pongReceived && pong <= s.now.add(maxClockSkew) && s.FailureReports(n) == 0 {
		n.pongReceived = pong
	}
	if n.Is(unreachable) && !g.Flags.Has(bus.FlagNoAddress) && g.Address.IP != "" {
		s.relocate(n, s.fromWire(g.Address))
	}
}
