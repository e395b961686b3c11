package event

import (
	"fmt"
	"strconv"
)

// Grounds are the facts that a vote or a refusal rests on. The event's kind and
// rule say which are set.
type Grounds struct {
	// Primary is the node that a candidate would replace.
	Primary int `json:"primary,omitempty"`
	// CurrentEpoch is the voter's, which a StaleEpoch request is behind.
	CurrentEpoch uint64 `json:"current_epoch,omitempty"`
	// LastVoteEpoch is that of the voter's vote before this one, and points to 0 if it has cast none.
	LastVoteEpoch *uint64 `json:"last_vote_epoch,omitempty"`
	// For StaleSlots, ClaimEpoch is the configEpoch of the candidate's claim, and
	// Owner serves some of those slots since OwnerEpoch.
	ClaimEpoch uint64 `json:"claim_epoch,omitempty"`
	Owner      int    `json:"owner,omitempty"`
	OwnerEpoch uint64 `json:"owner_epoch,omitempty"`
	// AgeMillis is the age of the last vote for VotedRecently, and of the data
	// for StaleData, where 0 says that the replica has never synced.
	AgeMillis int64 `json:"age_ms,omitempty"`
	// LeftMillis is how long VotedRecently will go on barring a vote.
	LeftMillis int64 `json:"left_ms,omitempty"`
	// Offset is the first byte of the stream that a replica asked for.
	Offset int64 `json:"offset,omitempty"`
	// MinReplicas is min-replicas-to-write, for TooFewReplicas.
	MinReplicas int `json:"min_replicas,omitempty"`
	// Command is the one that is lacking or was skipped, such as "HEXPIRE".
	Command string `json:"command,omitempty"`
	// Error is the error behind TransferFailed, DiskError, Unreachable, Refused or BadStream.
	Error string `json:"error,omitempty"`
}

// Reason makes a clause from the rule and the grounds, such as "it has not
// marked 30001 FAIL". It is empty unless the event is a vote, a refusal, a
// dropped replica, a failed migration or the start of a full sync. Its wording may change.
func (e Event) Reason() string {
	switch e.Kind {
	case VoteGranted:
		return e.whyGranted()
	case VoteDenied:
		return e.whyDenied()
	case ElectionBlocked:
		return e.whyBlocked()
	case FullSyncStarted:
		return e.whyFullSync()
	case ReplicaDropped:
		return e.whyDropped()
	case WritesRefused:
		return e.whyRefused()
	case MigrationFailed:
		return e.whyMigrationFailed()
	}
	return ""
}

func (e Event) whyGranted() string {
	why := name(e.Grounds.Primary, "its primary") + " is FAIL"
	switch e.Rule {
	case ByCommand:
		why = "the failover is manual"
	case Vouched:
		why = "the candidate holds " + name(e.Grounds.Primary, "its primary") + " to be FAIL"
	}
	if last := e.Grounds.LastVoteEpoch; last != nil {
		why += fmt.Sprintf(" and it last voted in epoch %d", *last)
	}
	return why
}

func (e Event) whyDenied() string {
	g, primary := e.Grounds, name(e.Grounds.Primary, "the candidate's primary")
	switch e.Rule {
	case StaleEpoch:
		return fmt.Sprintf("the cluster has moved on to epoch %d", g.CurrentEpoch)
	case AlreadyVoted:
		return "it has already voted in that epoch"
	case NotAReplica:
		return fmt.Sprintf("it does not know %s as a replica", name(e.Peer, "the candidate"))
	case PrimaryNotFailed:
		return fmt.Sprintf("it has not marked %s FAIL", primary)
	case VotedRecently:
		return fmt.Sprintf("it voted to replace %s only %s ago", primary, seconds(g.AgeMillis))
	case JustStarted:
		return "it has only just started, and may itself have been replaced"
	case StaleSlots:
		return fmt.Sprintf("the claim is from epoch %d, and %s serves some of those slots since epoch %d",
			g.ClaimEpoch, name(g.Owner, "another node"), g.OwnerEpoch)
	}
	return string(e.Rule)
}

func (e Event) whyBlocked() string {
	switch {
	case e.Rule == NoFailover:
		return "cluster-replica-no-failover is set"
	case e.Rule == StaleData && e.Grounds.AgeMillis == 0:
		return "it has not synced with it, and cluster-replica-validity-factor is not 0"
	case e.Rule == StaleData:
		return fmt.Sprintf("its data is %s old, more than cluster-replica-validity-factor allows", seconds(e.Grounds.AgeMillis))
	}
	return string(e.Rule)
}

func (e Event) whyFullSync() string {
	switch e.Rule {
	case NoHistory:
		return "the replica has nothing to resume from"
	case OtherHistory:
		return "the replica's data has another history"
	case BacklogOverrun:
		return fmt.Sprintf("the backlog no longer goes back to offset %d", e.Grounds.Offset)
	}
	return string(e.Rule)
}

func (e Event) whyDropped() string {
	switch e.Rule {
	case TimedOut:
		return "the replica has been silent for longer than repl-timeout"
	case OutputLimit:
		return "what it has yet to send passes client-output-buffer-limit"
	case TransferFailed:
		return "it cannot send the snapshot: " + e.Grounds.Error
	case HistoryChanged:
		return "its replication ID has changed"
	case DataReplaced:
		return "its own data has been replaced"
	case LeftShard:
		return "it has left its shard"
	}
	return string(e.Rule)
}

func (e Event) whyRefused() string {
	switch e.Rule {
	case TooFewReplicas:
		return fmt.Sprintf("min-replicas-to-write is %d, and fewer are in touch (NOREPLICAS)", e.Grounds.MinReplicas)
	case DiskError:
		return "it cannot save to its disk (MISCONF)"
	case OutOfMemory:
		return "it is over maxmemory, with nothing to evict (OOM)"
	}
	return string(e.Rule)
}

// name returns a node's port, or other words for it if the port is not known.
func name(port int, otherwise string) string {
	if port == 0 {
		return otherwise
	}
	return strconv.Itoa(port)
}

func seconds(millis int64) string { return fmt.Sprintf("%.2f s", float64(millis)/1000) }
