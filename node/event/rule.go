package event

// Rule names the rule behind a decision.
type Rule string

// Failed marks an Action that went on in the background and has ended in an error.
const Failed Rule = "failed"

// Vouched marks a vote that rests on the candidate's word that its primary has failed.
const Vouched Rule = "vouched"

// Why a primary refuses its vote.
const (
	StaleEpoch       Rule = "stale-epoch"
	AlreadyVoted     Rule = "already-voted"
	NotAReplica      Rule = "not-a-replica"
	PrimaryNotFailed Rule = "primary-not-failed"
	VotedRecently    Rule = "voted-recently"
	StaleSlots       Rule = "stale-slots"
	JustStarted      Rule = "just-started"
)

// Why a node drops a replica.
const (
	TimedOut       Rule = "timed-out"
	OutputLimit    Rule = "output-limit"
	TransferFailed Rule = "transfer-failed"
	HistoryChanged Rule = "history-changed"
	DataReplaced   Rule = "data-replaced"
	LeftShard      Rule = "left-shard"
)

// Why a replica cannot resume, and is sent a snapshot.
const (
	NoHistory      Rule = "no-history"
	OtherHistory   Rule = "other-history"
	BacklogOverrun Rule = "backlog-overrun"
)

// Why a primary refuses writes.
const (
	TooFewReplicas Rule = "too-few-replicas"
	DiskError      Rule = "disk-error"
	OutOfMemory    Rule = "out-of-memory"
)

// How a replica caught up.
const (
	FullSync    Rule = "full-sync"
	PartialSync Rule = "partial-sync"
)

// How writes were lost. Count is exact for the first, the number of keys for the
// last, and an upper bound for the others.
const (
	HistoriesParted Rule = "histories-parted" // the node's new primary never had them
	HistoryUnknown  Rule = "history-unknown"  // the node cannot learn which of them its successor has
	PrimaryForgot   Rule = "primary-forgot"   // a replica speaks for a primary that has no record of them
	NeverSaved      Rule = "never-saved"      // a node with no AOF went down with them
	SlotLost        Rule = "slot-lost"        // a primary deleted the keys of Slots, which Peer's claim had taken
)

// How a node came to meet or forget another, or to mark it as failed.
const (
	Handshake   Rule = "handshake"
	Gossip      Rule = "gossip"
	NewAddress  Rule = "new-address"
	AddressLost Rule = "address-lost"
	Quorum      Rule = "quorum"
	FailMessage Rule = "fail-message"
)

// Why a node that answers again is trusted again.
const (
	OnlySuspected Rule = "only-suspected"
	NoSlots       Rule = "no-slots"
	NotReplaced   Rule = "not-replaced"
)

// Why a replica may not stand for election, or waits for a different time.
const (
	StaleData   Rule = "stale-data"
	NoFailover  Rule = "no-failover"
	RankChanged Rule = "rank-changed"
	BestRanked  Rule = "best-ranked"
)

// Overtaken marks an election that is given up because a primary holds its epoch, or a later one.
const Overtaken Rule = "overtaken"

// Why a node changed its role, or slots their owner.
const (
	ByCommand    Rule = "command"
	Elected      Rule = "elected"
	Takeover     Rule = "takeover"
	Unassigned   Rule = "unassigned"
	HigherEpoch  Rule = "higher-epoch"
	LostLastSlot Rule = "lost-last-slot"
	SubReplica   Rule = "sub-replica"
	Imported     Rule = "imported"
)

// Why cluster_state changed: to ok by the first, and to fail by the others.
const (
	Healthy   Rule = "healthy"
	Uncovered Rule = "uncovered"
	Minority  Rule = "minority"
)

// Why an atomic slot migration failed, beside ByCommand, TimedOut, OutputLimit and OutOfMemory.
const (
	Unreachable  Rule = "unreachable"   // the node could not connect to the other
	Refused      Rule = "refused"       // the other node answered with an error
	LinkLost     Rule = "link-lost"     // their connection closed
	BadStream    Rule = "bad-stream"    // the other node sent what could not be applied
	Flushed      Rule = "flushed"       // the node's data was flushed or replaced
	OwnerChanged Rule = "owner-changed" // the slots are no longer the source's
	FailedOver   Rule = "failed-over"   // the target's shard has another primary
	Restarted    Rule = "restarted"     // the target found the import in its files
	PauseExpired Rule = "pause-expired" // the source paused its writes, and the target did not take over in time
)

// Exported marks a step of a migration as the source's. The target's are Imported.
const Exported Rule = "exported"

// Rules returns the rules that an event of this kind may have, if any.
func (k Kind) Rules() []Rule {
	return map[Kind][]Rule{
		Action:            {Failed},
		Met:               {Handshake, Gossip, NewAddress},
		Forgot:            {ByCommand, Gossip, Handshake, AddressLost},
		Fail:              {Quorum, FailMessage, AddressLost},
		FailCleared:       {OnlySuspected, NoSlots, NotReplaced},
		ElectionScheduled: {RankChanged, BestRanked},
		ElectionStarted:   {ByCommand},
		ElectionBlocked:   {StaleData, NoFailover},
		ElectionExpired:   {Overtaken, ByCommand},
		VoteGranted:       {ByCommand, Vouched},
		VoteDenied:        {StaleEpoch, AlreadyVoted, NotAReplica, PrimaryNotFailed, VotedRecently, StaleSlots, JustStarted},
		Promoted:          {Elected, Takeover},
		Demoted:           {LostLastSlot},
		Following:         {LostLastSlot, SubReplica, ByCommand},
		SlotsMoved:        {Unassigned, HigherEpoch, ByCommand, Imported},
		EpochBumped:       {Imported, Takeover, ByCommand},
		ReplicaDropped:    {TimedOut, OutputLimit, TransferFailed, HistoryChanged, DataReplaced, LeftShard},
		FullSyncStarted:   {NoHistory, OtherHistory, BacklogOverrun},
		WritesRefused:     {TooFewReplicas, DiskError, OutOfMemory},
		WritesResumed:     {TooFewReplicas, DiskError, OutOfMemory},
		Synced:            {FullSync, PartialSync},
		StateChanged:      {Healthy, Uncovered, Minority},
		WritesLost:        {HistoriesParted, HistoryUnknown, PrimaryForgot, NeverSaved, SlotLost},
		MigrationStarted:  {Exported, Imported},
		MigrationSynced:   {Exported, Imported},
		MigrationDone:     {Exported, Imported},
		MigrationFailed: {
			ByCommand, TimedOut, OutputLimit, OutOfMemory, Unreachable, Refused, LinkLost, BadStream,
			Flushed, OwnerChanged, FailedOver, Restarted, PauseExpired,
		},
	}[k]
}
