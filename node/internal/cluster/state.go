package cluster

import (
	"time"

	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// State is all that one node knows of its cluster. It is not safe for
// concurrent use.
type State struct {
	settings    Settings
	realPace    bool
	random      Random
	replication Replication
	now         instant
	// deadline is the earliest time that any rule waits for.
	deadline instant

	// These are kept in nodes.conf.
	currentEpoch  uint64
	lastVoteEpoch uint64
	myself        *Node
	table
	slots                slotMap
	migrating, importing openSlots

	// offered are the slots that an atomic migration is handing over.
	offered slotset.Set

	links     linkTable
	bans      []ban
	strangers []stranger
	// lastEnds are those of the newest link, which the next most likely shares.
	lastEnds *ends
	secret   bus.ID
	// stale says that the table has changed since conclusions were last drawn from it.
	stale bool

	health       health
	election     election
	manual       manualFailover
	announcement announcement
	nextRandom   instant // when to ping a node at random
	nextBurst    burst
	saving       saving
	moves        moveJournal
	flood        flood
	stats        Stats

	batch  Batch
	gossip []bus.Gossip // backs the gossip of the batch's frames
}

// Replication is what the protocol needs to know of the node's replication stream.
type Replication struct {
	// Offset is how much of the stream the node has produced or applied.
	Offset int64
	// LastContact is when a replica last heard from its primary, or when their
	// link went down. It outlasts a change of primary, and is zero if the node has
	// not synced since it became a replica.
	LastContact time.Time
}

// New returns the state of a node that starts for the first time: a primary
// with a new ID, no slots and no peers.
func New(settings Settings, random Random, now time.Time) *State {
	s := newState(random, now)
	s.myself = s.addNode(randomID(random.IDs), bus.FlagMyself|bus.FlagPrimary)
	s.start(settings)
	s.saveFirst(Synced)
	return s
}

func newState(random Random, now time.Time) *State {
	return &State{
		random:    random,
		now:       instantOf(now),
		deadline:  instantOf(now),
		table:     table{byID: indexOf(nil)},
		migrating: openSlots{},
		importing: openSlots{},
	}
}

func (s *State) start(settings Settings) {
	s.myself.flags.Set(bus.FlagLightHeader, settings.Flavor.Has(flavor.LightFrames))
	s.drawSecret(settings.Flavor)
	s.myself.flags.Set(bus.FlagRepeatedMeet, settings.Flavor.Has(flavor.RepeatedMeet))
	s.Configure(settings)
	s.BeginStartupDelay()
	s.nextRandom = s.now.add(randomPingPeriod)
}

// BeginStartupDelay counts that delay from now. A node that has spent time
// loading its data has heard nothing meanwhile.
func (s *State) BeginStartupDelay() {
	if !s.settings.SkipStartupDelay {
		s.health.startedUpAt = s.now.add(startupDelay)
		s.health.writableAt = s.health.startedUpAt
	}
}

// Advance tells the state the time and where replication stands. It comes
// before the other inputs of a step.
func (s *State) Advance(now time.Time, replication Replication) {
	if overdue := instantOf(now) - max(s.deadline, s.now); overdue > 0 {
		s.excuseSilence(time.Duration(overdue))
	}
	s.now = max(s.now, instantOf(now))
	if replication.Offset != 0 && s.myself.offset == 0 && s.myself.IsReplica() {
		// Until the others hear of an offset, they hide this replica from clients.
		s.announceSoon()
		s.batch.ViewChanged = true
	}
	s.replication, s.myself.offset = replication, replication.Offset
}

// AwaitsOffset reports whether the state wants a step as soon as the
// replication offset moves.
func (s *State) AwaitsOffset() bool {
	return s.myself.IsReplica() && (s.myself.offset == 0 || s.manual.stage == catchingUp)
}

// Flush draws the conclusions from the inputs so far and from the time, and
// returns what is to be done. The batch holds until the next step begins.
func (s *State) Flush() Batch {
	timersDue := s.now >= s.deadline
	if timersDue {
		s.deadline = never
	}
	if timersDue || s.stale {
		s.leaveChain()
		s.expireHandshakes()
		s.tendPeers()
		s.checkHealth()
	}
	s.runManualFailover()
	s.runElection()
	if timersDue || s.stale {
		s.considerMigrating()
	}
	s.sendAnnouncements()
	s.journalMoves()
	s.journalFlood()
	s.saveHearsay()
	s.stale = false
	return s.takeBatch()
}

// Error is a command's refusal, in the words that Valkey replies with.
type Error string

func (e Error) Error() string { return string(e) }
