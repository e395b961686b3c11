// Package event describes the decisions that nodes take and the actions that
// are taken on them. Logs, the TUI, lessons and tests all read these events.
package event

import (
	"time"

	"github.com/shardlab/shardlab/node/slot"
)

// Event is one decision with its reason. Nodes are named by their client port.
type Event struct {
	// Seq is the event's place in a sandbox's journal, from 1.
	Seq uint64 `json:"seq"`
	// Time is protocol time.
	Time time.Time `json:"time"`
	// Node took the decision. It is 0 when the sandbox did.
	Node int  `json:"node"`
	Kind Kind `json:"kind"`
	// Peer is the other node that the decision concerns, if there is one.
	Peer  int    `json:"peer,omitempty"`
	Epoch uint64 `json:"epoch,omitempty"`
	// Rule is the rule that applied, where the kind alone does not tell.
	Rule  Rule         `json:"rule,omitempty"`
	Slots []slot.Range `json:"slots,omitempty"`
	// Count is the number of writes in a WritesLost event, or of keys if its rule is SlotLost or it tells of a migration.
	// In a cluster of more than 128 nodes, a Met or SlotsMoved event may stand for Count like it.
	Count int `json:"count,omitempty"`
	// Verb and Args are an Action as it could be typed again, with nodes as
	// ports, such as "failover" and {"30004", "--takeover"}.
	Verb string   `json:"verb,omitempty"`
	Args []string `json:"args,omitempty"`
	// Injection is set in an Injected event.
	Injection *Injection `json:"injection,omitempty"`
	// Grounds are what [Event.Reason] is made from.
	Grounds Grounds `json:"grounds,omitzero"`
	// Text says all of this in a sentence, for people. Its wording may change.
	Text string `json:"text"`
}

// Kind says what happened.
type Kind string

// The kinds of event. Later releases may add more.
const (
	Action            Kind = "action"             // someone acted on the sandbox
	Injected          Kind = "injected"           // a command that Node got was hit by an injection
	Started           Kind = "started"            // Node began to serve
	Stopped           Kind = "stopped"            // Node shut down or crashed
	Met               Kind = "met"                // Node added Peer to its table
	Forgot            Kind = "forgot"             // Node removed Peer from its table
	PFail             Kind = "pfail"              // Node suspects Peer
	Fail              Kind = "fail"               // Node marked Peer as failed
	FailCleared       Kind = "fail-cleared"       // Node no longer suspects Peer or holds it failed
	ElectionScheduled Kind = "election-scheduled" // Node will stand to replace Peer
	ElectionStarted   Kind = "election-started"   // Node asked for votes
	ElectionBlocked   Kind = "election-blocked"   // Node may not stand to replace Peer
	VoteGranted       Kind = "vote-granted"       // Node voted for Peer
	VoteDenied        Kind = "vote-denied"        // Node refused Peer its vote
	ElectionExpired   Kind = "election-expired"   // Node got no majority in time
	ManualFailover    Kind = "manual-failover"    // Node took a step in a manual failover
	Promoted          Kind = "promoted"           // Node became a primary in place of Peer
	Demoted           Kind = "demoted"            // Node, a primary, became a replica of Peer
	Following         Kind = "following"          // Node, a replica, now follows Peer
	Detached          Kind = "detached"           // Node left its primary, Peer, and is a primary with no slots or keys
	SlotsMoved        Kind = "slots-moved"        // Node learnt that Peer serves Slots
	UpdateSent        Kind = "update-sent"        // Node corrected Peer's stale claim
	EpochBumped       Kind = "epoch-bumped"       // Node took a new configEpoch without a vote
	EpochCollision    Kind = "epoch-collision"    // Node left the configEpoch that it shared with Peer
	ReplicaMigrated   Kind = "replica-migrated"   // Node moved to Peer, which had no replica
	ReplicaDropped    Kind = "replica-dropped"    // Node closed the link to its replica, Peer
	FullSyncStarted   Kind = "full-sync-started"  // Node sends its replica, Peer, a snapshot
	Synced            Kind = "synced"             // Node caught up with its primary, Peer
	StateChanged      Kind = "state-changed"      // Node's cluster_state changed
	WritesRefused     Kind = "writes-refused"     // Node, a primary, began to answer writes with an error
	WritesResumed     Kind = "writes-resumed"     // Node's refusal of writes, by the same rule, has ended
	CommandLacking    Kind = "command-lacking"    // Node was first sent a command that only other versions have
	WriteSkipped      Kind = "write-skipped"      // Node does not know a command that its primary, Peer, replicated
	WritesLost        Kind = "writes-lost"        // Node threw away Count writes that it had acknowledged

	// The steps of an atomic slot migration of Slots between Node and Peer.
	MigrationStarted Kind = "migration-started" // the source begins to send their keys
	MigrationSynced  Kind = "migration-synced"  // the target has their snapshot, of Count keys, and follows their writes
	MigrationPaused  Kind = "migration-paused"  // Node, the source, holds back all writes for the handover
	MigrationDone    Kind = "migration-done"    // the target serves them, with Count keys
	MigrationFailed  Kind = "migration-failed"  // Node has given it up
)

// Kinds returns every kind of event.
func Kinds() []Kind {
	return []Kind{
		Action, Injected, Started, Stopped, Met, Forgot, PFail, Fail, FailCleared,
		ElectionScheduled, ElectionStarted, ElectionBlocked, VoteGranted, VoteDenied, ElectionExpired,
		ManualFailover, Promoted, Demoted, Following, Detached, SlotsMoved, UpdateSent, EpochBumped, EpochCollision,
		ReplicaMigrated, ReplicaDropped, FullSyncStarted, Synced, StateChanged, WritesRefused, WritesResumed, WritesLost,
		CommandLacking, WriteSkipped,
		MigrationStarted, MigrationSynced, MigrationPaused, MigrationDone, MigrationFailed,
	}
}
