package event

// Rule names the rule behind a decision.
type Rule string

// Why a primary refuses its vote.
const (
	StaleEpoch       Rule = "stale-epoch"
	AlreadyVoted     Rule = "already-voted"
	NotAReplica      Rule = "not-a-replica"
	PrimaryNotFailed Rule = "primary-not-failed"
	VotedRecently    Rule = "voted-recently"
	StaleSlots       Rule = "stale-slots"
)

// How a replica caught up.
const (
	FullSync    Rule = "full-sync"
	PartialSync Rule = "partial-sync"
)
