package cluster

import (
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/logline"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// A manual failover loses no write. The primary pauses its clients and tells
// its offset, the replica applies the stream up to there, and only then does
// it ask for votes.

type manualStage uint8

const (
	idle             manualStage = iota
	awaitingOffset               // the replica has sent MFSTART
	catchingUp                   // the replica knows where the stream ends
	standing                     // the replica may ask for votes
	pausedForReplica             // the primary holds back its clients' writes
)

type manualFailover struct {
	stage  manualStage
	endsAt instant
	// offset is where the paused primary's stream ends.
	offset int64
	// replica is the node that the primary has paused for, to be told again at remindAt.
	replica  *Node
	remindAt instant
}

// FailoverMode says how much of a manual failover is skipped.
type FailoverMode uint8

// The modes of CLUSTER FAILOVER.
const (
	Coordinated FailoverMode = iota
	Force                    // without the primary, which may be down
	Takeover                 // without an election either
)

// Failover is CLUSTER FAILOVER.
func (s *State) Failover(mode FailoverMode) error {
	primary := s.myself.primary
	switch {
	case s.myself.IsPrimary():
		return Error("You should send CLUSTER FAILOVER to a replica")
	case primary == nil:
		return Error("I'm a replica but my master is unknown to me")
	case mode == Coordinated && (primary.Is(bus.FlagFail) || primary.route() == nil):
		return Error("Master is down or failed, please use CLUSTER FAILOVER FORCE")
	}
	s.manual = manualFailover{endsAt: s.now.add(s.settings.ManualFailoverTimeout)}
	switch mode {
	case Coordinated:
		s.manual.stage = awaitingOffset
		s.send(primary.route(), bus.MFStart)
		s.manualStep(primary, "asks %v to pause its writes for a manual failover", primary)
	case Force:
		s.manualStep(primary, "starts a forced failover, without waiting for %v's stream", primary)
		s.standByCommand()
	case Takeover:
		s.bumpEpoch(event.Takeover, "CLUSTER FAILOVER TAKEOVER")
		epoch := s.myself.configEpoch
		s.emit(event.Event{Kind: event.Promoted, Peer: primary.Port(), Epoch: epoch, Rule: event.Takeover, Slots: primary.slots},
			"replaces %v in epoch %d, with no election", primary, epoch)
		s.replacePrimary()
	}
	if until := s.BarredUntil(); !until.IsZero() {
		s.manualStep(primary, "has stood in epoch %d, and may not ask for votes again for %s", s.election.epoch, seconds(until.Sub(s.now.time())))
	}
	return nil
}

// standByCommand lets this replica ask for votes. Unless elections can be
// restarted, not even a person's word cuts short the wait that follows one.
func (s *State) standByCommand() {
	s.manual.stage = standing
	if s.has(flavor.RestartedElections) {
		s.abandonElection(event.ByCommand, "CLUSTER FAILOVER has it start again")
	}
}

// pauseFor handles MFSTART.
func (s *State) pauseFor(replica *Node, l *link) {
	if replica.primary != s.myself || !s.myself.IsPrimary() {
		return
	}
	s.manual = manualFailover{
		stage: pausedForReplica, endsAt: s.now.add(s.settings.ManualFailoverTimeout), replica: replica, remindAt: s.now.add(tick),
	}
	s.batch.ViewChanged = true
	s.sendHeartbeat(l, bus.Ping, s.gossipAtRandom(replica))
	s.manualStep(replica, "pauses its writes at offset %d, so that %v can take over", s.myself.offset, replica)
}

// primaryPausedAt handles a frame from this replica's paused primary.
func (s *State) primaryPausedAt(offset int64) {
	if s.manual.stage == awaitingOffset {
		s.manual.stage, s.manual.offset = catchingUp, offset
	}
}

func (s *State) runManualFailover() {
	m, me := &s.manual, s.myself
	switch {
	case m.stage == idle:
	case s.reached(m.endsAt):
		peer := me.Leader()
		if m.replica != nil {
			peer = m.replica
		}
		s.manualStep(peer, "abandons the manual failover: it did not finish in %s", seconds(s.settings.ManualFailoverTimeout))
		s.logf(config.LogWarning, logline.ManualTimeout)
		*m, s.batch.ViewChanged = manualFailover{}, true
	case m.stage == catchingUp && me.offset >= m.offset:
		s.manualStep(me.Leader(), "has all of %v's stream, up to offset %d", me.Leader(), m.offset)
		s.standByCommand()
	case m.stage == pausedForReplica && s.reached(m.remindAt):
		m.remindAt = s.now.add(tick)
		s.wakeAt(m.remindAt)
		s.pingIfLinked(m.replica) // the frame with the offset may have been lost
	}
}

func (s *State) manualStep(peer *Node, format string, args ...any) {
	s.emit(event.Event{Kind: event.ManualFailover, Peer: peer.Port()}, format, args...)
}
