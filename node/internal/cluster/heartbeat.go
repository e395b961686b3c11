package cluster

import (
	"cmp"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

const (
	randomPingPeriod = time.Second
	randomPingSample = 5
)

// pingIfDue pings a node that has not been known to be alive for half the node
// timeout. That leaves the other half to reconnect before it is suspected.
func (s *State) pingIfDue(n *Node) {
	if n.pingSent == 0 && n.out.isUp() && s.reached(s.pingDue(n)) {
		s.ping(n)
	}
}

func (s *State) pingDue(n *Node) instant {
	interval := cmp.Or(s.settings.PingInterval, s.settings.NodeTimeout/2)
	return n.pongReceived.add(max(interval, 1)).onTick()
}

// pingAtRandom pings, once a second, the longest unheard of a few random
// nodes. It keeps gossip moving however long the node timeout is.
func (s *State) pingAtRandom() {
	if !s.reached(s.nextRandom.onTick()) {
		return
	}
	s.nextRandom = s.now.add(randomPingPeriod - tick + 1).onTick()
	s.wakeAt(s.nextRandom)
	var chosen *Node
	for range randomPingSample {
		n := s.nodes[s.random.Gossip.IntN(len(s.nodes))]
		if n.isPeer() && n.out.isUp() && n.pingSent == 0 && (chosen == nil || n.pongReceived < chosen.pongReceived) {
			chosen = n
		}
	}
	if chosen != nil && !s.settings.NoRandomPing {
		s.ping(chosen)
	}
}

func (s *State) ping(n *Node) {
	s.sendHeartbeat(n.out, bus.Ping, s.gossipOn(n.out, n))
	s.awaitPong(n)
}

// awaitPong starts the clock on a node's silence, unless it runs already.
func (s *State) awaitPong(n *Node) {
	if n.pingSent == 0 {
		n.pingSent = s.now
	}
	s.endRest(n)
	s.wakeAt(n.pingSent.add(s.settings.NodeTimeout / 2).onTick())
}

// confirm asks a node for a fresh heartbeat. Frames on its two links can
// overtake each other, so news that looks like a step back may be old.
func (s *State) confirm(n *Node) {
	if !s.realPace {
		s.pingIfLinked(n)
	}
}

func (s *State) pingIfLinked(n *Node) {
	if n.isPeer() && n.out.isUp() {
		s.ping(n)
	}
}

func (s *State) sendHeartbeat(l *link, kind bus.Type, gossip []bus.Gossip) *bus.Frame {
	s.logHeartbeat(l, kind)
	f := s.send(l, kind)
	f.Gossip, f.Extended = gossip, true
	if !s.settings.Flavor.Has(flavor.ShardIDs) { // Its one extension is the host name, which all servers read.
		f.Extensions = s.extensions()
		f.Extended = f.Extensions.Names.Hostname != ""
		return f
	}
	// Redis 7.0 complains of extensions, so a peer gets them once it has shown
	// that it understands them.
	if l != nil && l.node != nil && l.node.Is(bus.FlagExtensions) {
		f.Extensions = s.extensions()
	}
	return f
}

func (s *State) extensions() bus.Extensions {
	return s.known(bus.Extensions{Names: s.myself.Names(), Shard: s.myself.shard, Forgotten: s.bansToSpread(), Secret: s.secret})
}

// known leaves out the extensions that this node's version lacks.
func (s *State) known(ext bus.Extensions) bus.Extensions {
	has := s.has
	ext.Names = knownNames(s.settings.Flavor, ext.Names)
	if !has(flavor.ShardIDs) {
		ext.Shard, ext.Names.Nodename = bus.ID{}, ""
	}
	if !has(flavor.ForgetByGossip) {
		ext.Forgotten = nil
	}
	if !has(flavor.ClientAddresses) {
		ext.Names.ClientIPv4, ext.Names.ClientIPv6 = "", ""
	}
	// Redis 8 sends a secret under the number that Valkey has for this, so take only what looks like an address.
	if ip := ext.Names.ClientIPv4; ip != "" && !strings.Contains(ip, ".") {
		ext.Names.ClientIPv4 = ""
	}
	return ext
}

func knownNames(f flavor.Flavor, names bus.Names) bus.Names {
	if !f.Has(flavor.ClientPortsAndZones) {
		names.ClientPort, names.ClientTLSPort, names.Zone = 0, 0, ""
	}
	return names
}

// answer replies to a PING or a MEET, whose sender may be a stranger.
func (s *State) answer(l *link, sender *Node, f *bus.Frame) {
	s.learnOwnIP(l, f)
	var gossip []bus.Gossip
	if sender == nil && f.Type == bus.Meet && l.node == nil {
		gossip = s.gossipForStranger(nil)
		s.acceptMeet(l, f)
	} else {
		gossip = s.gossipOn(l, sender)
	}
	if pong := s.sendHeartbeat(l, bus.Pong, gossip); f.Extended && pong.Extensions.Shard.IsZero() {
		pong.Extensions = s.extensions()
	}
}

// receiveHeartbeat takes in a peer's PING, PONG or MEET.
func (s *State) receiveHeartbeat(l *link, sender *Node, f *bus.Frame) {
	sender.flags.Set(bus.FlagNoFailover, f.Flags.Has(bus.FlagNoFailover))
	sender.flags &^= bus.FlagMeet
	if f.Type == bus.Meet {
		s.acceptRepeatedMeet(l, sender)
	}
	if f.Type == bus.Ping && l.inbound {
		s.relocate(sender, s.senderAddress(l, f))
	}
	answersPing := f.Type == bus.Pong && !l.inbound
	if answersPing {
		sender.pingSent, sender.pongReceived = 0, s.now
		s.endRest(sender)
		s.wakeAt(s.pingDue(sender))
		s.clearFailure(sender)
	}

	wasReplica := sender.IsReplica()
	if f.Primary.IsZero() {
		s.markPrimary(sender)
		if answersPing && (wasReplica || f.Slots.Empty() && !sender.slots.Empty() && sender.disowned.Empty()) {
			s.confirm(sender)
		}
		s.receiveClaim(sender, bus.Claim{ConfigEpoch: f.ConfigEpoch, Slots: f.Slots}, wasReplica)
		s.resolveCollision(sender, f.ConfigEpoch)
	} else {
		s.markReplica(sender, f.Primary, f.ConfigEpoch)
	}
	s.readGossip(sender, f.Gossip)
	s.readExtensions(sender, f)
}

func (s *State) readExtensions(sender *Node, f *bus.Frame) {
	if f.Extended && f.Extensions.Shard.IsZero() && f.Extensions.Names == (bus.Names{}) {
		return // it has held them back until it knows that this node reads them
	}
	ext := s.known(f.Extensions)
	s.considerSecret(ext.Secret)
	if ext.Names != sender.Names() && bus.IsPlain(ext.Names.Hostname+ext.Names.ClientIPv4+ext.Names.ClientIPv6) {
		sender.setNames(ext.Names)
		s.changed(sender, Written)
	}
	if !ext.Shard.IsZero() && sender.primary == nil {
		s.joinShard(sender, ext.Shard)
	}
	for _, ban := range ext.Forgotten {
		s.receiveBan(sender, ban)
	}
}
