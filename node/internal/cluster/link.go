package cluster

import (
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// link is a connection. Each pair of nodes has two: a node pings over the one
// that it dialled, and answers over the one that it accepted.
type link struct {
	id LinkID
	// node is nil until a frame shows who dialled an inbound link.
	node        *Node
	inbound, up bool
	recognised  bool // the peer can tell whose light frames come on it
	greeted     bool // this node has sent a ping or an answer on it
	createdAt   instant
	*ends       // nil until it is up
}

// ends are the IPs of a link.
type ends struct{ localIP, remoteIP string }

func (s *State) connect(l *link, e ends) {
	if s.lastEnds == nil || *s.lastEnds != e {
		s.lastEnds = new(e)
	}
	l.up, l.ends = true, s.lastEnds
}

func (l *link) isUp() bool { return l != nil && l.up }

func (s *State) newLink() *link {
	l := &link{createdAt: s.now}
	s.links.add(l)
	return l
}

// Accept registers a connection that another node has made.
func (s *State) Accept(localIP, remoteIP string) LinkID {
	l := s.newLink()
	l.inbound = true
	s.connect(l, ends{localIP, remoteIP})
	return l.id
}

// LinkUp says that a Dial has succeeded.
func (s *State) LinkUp(id LinkID, localIP, remoteIP string) {
	l := s.links.get(id)
	if l == nil {
		return
	}
	s.connect(l, ends{localIP, remoteIP})
	s.batch.ViewChanged = true
	if l.node.Is(bus.FlagMeet) {
		s.sendHeartbeat(l, bus.Meet, s.gossipForStranger(l.node))
	} else {
		s.ping(l.node)
	}
}

// LinkDown says that a Dial has failed or that a connection has ended.
func (s *State) LinkDown(id LinkID) {
	if l := s.links.get(id); l != nil {
		s.dropLink(l)
	}
}

// closeLink ends a link, if there is one.
func (s *State) closeLink(l *link) {
	if l != nil {
		s.batch.Close = append(s.batch.Close, l.id)
		s.dropLink(l)
	}
}

func (s *State) dropLink(l *link) {
	s.links.remove(l)
	switch n := l.node; {
	case n == nil:
		s.forgetStranger(l)
	case l.inbound:
		n.in, n.troubled().meetAt = nil, s.now
		s.endRest(n)
		if s.has(flavor.RepeatedMeet) {
			s.wakeAt(s.now.add(s.handshakeTimeout()).onTick())
		}
	default:
		n.out = nil
		s.endRest(n)
		s.batch.ViewChanged = s.batch.ViewChanged || l.up
		// A link that worked is dialled again at once, but not in a tight loop.
		t := n.troubled()
		if l.up && s.now >= t.redialAt.add(tick) {
			t.redialAt = s.now
		} else {
			t.redialAt = s.now.add(1).onTick()
		}
		s.wakeAt(t.redialAt)
	}
	l.up = false
}

// adoptInbound notes who dialled a link. A peer dials again only when it has
// given up on its last link.
func (s *State) adoptInbound(l *link, n *Node) {
	s.closeLink(n.in)
	s.forgetStranger(l)
	l.node, n.in = n, l
	if n.out == nil && !s.realPace {
		if n.troubles != nil {
			n.troubles.redialAt = 0 // it has just shown that it is back
		}
		s.wakeAt(s.now)
	}
}

// keepLinked dials a node that has no link. It also replaces a link on which a
// ping has waited for half the node timeout, so that one broken connection
// does not get a healthy node suspected.
func (s *State) keepLinked(n *Node) {
	timeout := s.settings.NodeTimeout
	if n.out != nil && n.pingSent != 0 {
		since := n.silentSince()
		if n.Is(unreachable) {
			since = n.pingSent // only a pong clears the flag, and the ping may have been dropped
		}
		brokenAt := max(since.add(timeout/2), n.out.createdAt.add(timeout))
		if s.reached(brokenAt.onTick()) {
			s.closeLink(n.out)
		}
	}
	if n.out != nil || s.settings.NoDialling || !s.reached(s.paced(max(n.trouble().redialAt, n.addedAt))) {
		return
	}
	n.out = s.newLink()
	n.out.node = n
	s.batch.Dial = append(s.batch.Dial, Dial{Link: n.out.id, IP: n.address.IP, BusPort: n.address.BusPort})
	s.awaitPong(n) // a node that cannot be dialled is as silent as one that does not answer
}

// route returns a link on which a frame can reach a node now, or nil.
func (n *Node) route() *link {
	if n.out.isUp() {
		return n.out
	}
	return n.in
}

// send queues a frame of a type, with this node's header, for the caller to
// complete. With no link that is up, the frame is lost.
func (s *State) send(l *link, kind bus.Type) *bus.Frame {
	if !l.isUp() {
		return new(bus.Frame)
	}
	out := Send{Link: l.id, Frame: bus.Frame{Type: kind, Header: s.header()}}
	if l.node != nil {
		out.To = l.node.Port()
	}
	s.stats.Sent[kind]++
	s.batch.Send = append(s.batch.Send, out)
	return &s.batch.Send[len(s.batch.Send)-1].Frame
}

// header describes this node. A replica advertises its primary's slots and
// configEpoch, which are what it would claim in an election.
func (s *State) header() bus.Header {
	me := s.myself
	h := bus.Header{
		Sender:       me.id,
		Address:      s.toWire(s.settings.Address),
		Flags:        me.flags,
		CurrentEpoch: s.currentEpoch,
		ConfigEpoch:  me.ConfigEpoch(),
		Slots:        s.claimed(),
		Offset:       me.offset,
		ClusterDown:  !s.health.ok,
		Paused:       s.manual.stage == pausedForReplica,
	}
	if me.primary != nil {
		h.Primary = me.primary.id
		h.Flags.Set(bus.FlagPrimaryFailed, me.primary.Is(bus.FlagFail) && s.has(flavor.QuickElections))
	}
	return h
}

// LinkInfo describes a link for CLUSTER LINKS.
type LinkInfo struct {
	ID      LinkID
	Inbound bool
	// CreatedAt is in Unix milliseconds.
	CreatedAt int64
}

// Links returns the node's links: the one to it, then the one from it.
func (n *Node) Links() []LinkInfo {
	var links []LinkInfo
	for _, l := range []*link{n.out, n.in} {
		if l != nil {
			links = append(links, LinkInfo{ID: l.id, Inbound: l.inbound, CreatedAt: l.createdAt.unixMilli()})
		}
	}
	return links
}
