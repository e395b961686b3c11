// Package logline has the lines of a real server's log that operators, their
// alerts and Valkey's tests search for. A node writes them beside its own
// sentences, so their words must stay as they are.
//
// In each, a node is its ID followed by its name in brackets.
package logline

// Failures.
const (
	PossiblyFailing = "NODE %v possibly failing."
	Reported        = "Node %v reported node %v as not reachable."
	QuorumReached   = "Marking node %v as failing (quorum reached)."
	FailReceived    = "FAIL message received from %v about %v"
	WrongSender     = "PONG contains mismatching sender ID. About node %v in shard %v"
	StateChanged    = "Cluster state changed: %s"
	DownUncovered   = "Cluster is currently down: At least one hash slot is not served by any available node. " +
		"Please check the 'cluster-require-full-coverage' configuration."
	DownInMinority = "Cluster is currently down: I am part of a minority partition."
)

// Elections.
const (
	ElectionDelayed      = "Start of election delayed for %d milliseconds (rank #%d, offset %d)."
	QuickElectionDelayed = "Start of election delayed for %d milliseconds (rank #%d, primary rank #%d, offset %d)."
	BestRanked           = "This is the best ranked replica and can initiate the election immediately."
	BecameBestRanked     = "Myself become the best ranked replica, initiate the election immediately."
	ElectionStarted      = "Starting a failover election for epoch %d."
	ElectionWon          = "Failover election won: I'm the new primary."
	ElectionExpired      = "Currently unable to failover: Failover attempt expired."
	ElectionOvertaken    = "Failover election in progress for epoch %d, but received a claim from node %v with an equal or higher epoch %d. " +
		"Resetting the election since we cannot win an election in the past."
	ElectionReset = "Failover election in progress for epoch %d, but received a new manual failover. Resetting the election."
	ManualTimeout = "Manual failover timed out."

	VoteGranted     = "Failover auth granted to %v for epoch %d"
	VoteDenied      = "Failover auth denied to %v for epoch %d: %s"
	VoteDeniedSlots = "Failover auth denied to %v: slot %d epoch (%d) > reqConfigEpoch (%d)"
)

// Roles and slots.
const (
	UpdateSent       = "Node %v has old slots configuration, sending an UPDATE message about %v"
	SubReplica       = "I'm a sub-replica! Reconfiguring myself as a replica of %v from %v"
	MigratingReplica = "Migrating to orphaned primary %v in shard %v"
	EmptyPrimary     = "My last slot was migrated to node %v in shard %v. I am now an empty primary."
	DirtySlot        = "Deleting keys in dirty slot %d on node %v in shard %v"

	ShardFailedOver   = "A failover occurred in shard %v; node %v lost %d slot(s) and failed over to node %v with a config epoch of %d"
	SourceFailedOver  = "Failover occurred in migration source. Update importing source for slot %d to node %v in shard %v."
	TargetFailedOver  = "Failover occurred in migration target. Slot %d is now being migrated to node %v in shard %v."
	SourcesFailedOver = "A failover occurred in migration source. Update importing source of %d slot(s) to node %v in shard %v."
	TargetsFailedOver = "A failover occurred in migration target. Update migrating target of %d slot(s) to node %v in shard %v."
)

// The bus, and nodes.conf.
const (
	SendingHeartbeat = "Sending %v packet to node %v on %s link"
	MeetingAgain     = "Sending MEET packet to node %v because there is no inbound link for it"

	ConfigNotRenamed = "Could not rename tmp cluster config file: %v"
	ConfigFatal      = "Fatal: can't update cluster config file."
	ConfigNotSaved   = "Cluster config updated even though writing the cluster config file to disk failed."
)

// Shutting down.
const (
	HandingOver      = "Perform auto failover to replica %s on shutdown."
	NoHeir           = "Unable to find a replica to perform the auto failover on shutdown."
	LegacyReplicas   = "Unable to perform auto failover on shutdown since there are legacy replicas."
	HandoverAccepted = "Forced failover primary request accepted."
	ReadyToExit      = "%s is now ready to exit, bye bye..."
)
