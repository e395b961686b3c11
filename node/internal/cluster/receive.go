package cluster

import "github.com/shardlab/shardlab/node/internal/wire/bus"

// Receive takes in a frame, and keeps none of its memory. It reports whether
// the frame came from a member of the cluster: only then is the message in a
// publish frame to be delivered.
func (s *State) Receive(id LinkID, f *bus.Frame) (fromMember bool) {
	l := s.links.get(id)
	if l == nil {
		return false
	}
	s.CountReceived(f.Type)
	if f.Light {
		return s.receiveLight(l)
	}
	sender := s.identify(l, f)
	if sender != nil {
		s.readHeader(sender, f)
	}
	if (f.Type == bus.Ping || f.Type == bus.Meet) && l.up {
		s.answer(l, sender, f)
	}
	if sender == nil {
		return false // a stranger gets a pong, and is not believed
	}

	switch f.Type {
	case bus.Ping, bus.Pong, bus.Meet:
		s.receiveHeartbeat(l, sender, f)
	case bus.Fail:
		s.receiveFail(sender, f.About)
	case bus.AuthRequest:
		s.receiveVoteRequest(sender, f)
	case bus.AuthAck:
		s.receiveVote(sender, f.CurrentEpoch)
	case bus.Update:
		s.receiveUpdate(f.About, f.Claim)
	case bus.MFStart:
		s.pauseFor(sender, l)
	}
	return true
}

// receiveLight handles a frame with no header, whose sender only its link can tell.
func (s *State) receiveLight(l *link) (fromMember bool) {
	if l.node == nil || !l.node.isPeer() {
		s.closeLink(l)
		return false
	}
	l.node.heardAt = s.now
	return true
}

// identify returns the peer that sent a frame, or nil for a stranger.
func (s *State) identify(l *link, f *bus.Frame) *Node {
	known := l.node
	if known == nil || known.id != f.Sender {
		known = s.byID.get(f.Sender)
	}
	switch {
	case l.node == nil:
		if known == nil || !known.isPeer() {
			s.noteStranger(l, f)
			return nil
		}
		// A repeated MEET comes on a link that the peer is about to drop.
		if f.Type != bus.Meet || known.in == nil {
			s.adoptInbound(l, known)
		}
		return known
	case l.node.Is(bus.FlagHandshake):
		return s.continueHandshake(l, f)
	case l.node != known:
		if !l.inbound {
			s.loseAddress(l.node)
		} else {
			s.closeLink(l)
		}
		return nil
	default:
		return known
	}
}

// readHeader takes in what every frame says of its sender.
func (s *State) readHeader(sender *Node, f *bus.Frame) {
	if sender.heardAt == 0 {
		s.stale = true // the last greeting to be answered releases a save
		s.recogniseStranger(sender)
	}
	sender.heardAt = s.now
	const told = bus.FlagLightHeader | bus.FlagRepeatedMeet | bus.FlagPrimaryFailed
	sender.flags = sender.flags&^told | f.Flags&told
	if f.Extended {
		sender.flags |= bus.FlagExtensions
	}
	s.raiseCurrentEpoch(f.CurrentEpoch)
	if f.Primary.IsZero() && f.ConfigEpoch > sender.configEpoch {
		s.raiseConfigEpoch(sender, f.ConfigEpoch)
		s.yieldElectionTo(sender)
	}
	if (f.Offset == 0) != (sender.offset == 0) && sender.IsReplica() {
		s.batch.ViewChanged = true
		if f.Offset == 0 {
			s.confirm(sender)
		}
	}
	sender.offset = f.Offset
	if f.Paused && sender == s.myself.primary {
		s.primaryPausedAt(f.Offset)
	}
}
