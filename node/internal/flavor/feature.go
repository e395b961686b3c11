package flavor

// Feature is a way of behaving that some versions have, where no command,
// option or directive tells.
type Feature uint8

// The features.
const (
	// ValkeyNames says that scripts have Valkey's names beside Redis's, and that a
	// client's type may be primary.
	ValkeyNames Feature = iota

	// ShortDoubles are written with the fewest digits that identify them, not with 17.
	ShortDoubles
	// ListpackCollections says that small lists and sets have the listpack encoding.
	ListpackCollections
	// FieldExpiry lets the fields of a hash expire one by one.
	FieldExpiry
	// ValkeyFieldExpiry is Valkey's dialect of that. It has its own syntax, errors and notifications, keeps
	// such a hash in a table, and hides an expired field from every command, none of which deletes it.
	ValkeyFieldExpiry
	// OptionsAfterFields lets HEXPIRE's condition stand on either side of its fields.
	OptionsAfterFields
	// FloatsKeepTTL says that HINCRBYFLOAT is propagated as HSETEX with KEEPTTL.
	FloatsKeepTTL
	// ActiveConsumers have a time at which they were last served, and are created
	// whenever they are named.
	ActiveConsumers
	// TrimAwareLag works out a group's lag afresh once entries that it had yet to read have been trimmed.
	TrimAwareLag
	// IdempotentStreams remember what their producers have added.
	IdempotentStreams
	// ReleasedDeliveries can be pending for no consumer, and their count stops at the largest integer.
	ReleasedDeliveries
	// BoundedEntriesRead keeps a group's ENTRIESREAD within the entries that were ever added.
	BoundedEntriesRead
	// LastLiveEntry says that to XREAD, + is the last entry that is still there, and not the last ID.
	LastLiveEntry
	// NamedDenials says that an ACL's refusal names the user.
	NamedDenials
	// DatedDenials gives each entry of ACL LOG an ID and two timestamps.
	DatedDenials
	// AbortBeforeRouting says that an EXEC which is bound to fail says so, wherever its keys are.
	AbortBeforeRouting
	// OpenBitRanges lets BITCOUNT take a start without an end.
	OpenBitRanges
	// EarlyBitChecks says that BITCOUNT and BITPOS check their range before they look for the key.
	EarlyBitChecks
	// SortWithinSlot lets SORT use patterns in cluster mode, if they stay in the key's slot.
	SortWithinSlot
	// SetDropsExpired says that SET with an expiry that has passed deletes the key, and does not store it.
	SetDropsExpired
	// RedisConditions lets SET repeat a comparison, and has MSETEX answer and notify in Redis's way.
	RedisConditions
	// StrictWeights says that to SORT, a number is not empty and has no space before it.
	StrictWeights
	// ShortCoordinates are written as other doubles are, not with 17 decimals.
	ShortCoordinates
	// ScanChecksType says that SCAN refuses a TYPE that there is not.
	ScanChecksType
	// StrictCursors refuses an empty cursor, and takes a space before one.
	StrictCursors
	// BoundedRanks says that LPOS refuses the lowest 64-bit RANK.
	BoundedRanks
	// BoundedRemovals says that LREM refuses the lowest 64-bit count.
	BoundedRemovals
	// StreamKeysBySpec says that XREAD and XREADGROUP are routed by what follows STREAMS, however malformed the rest.
	StreamKeysBySpec
	// OneClusterDatabase says that cluster mode sets databases to 1.
	OneClusterDatabase
	// EventDetails adds the notifications overwritten and type_changed, and those that name fields.
	EventDetails
	// EvictionByWrites has the policies that evict what was least recently modified.
	EvictionByWrites
	// FlushingLoad lets repl-diskless-load be flushdb.
	FlushingLoad
	// ChosenSlotMetrics lets cluster-slot-stats-enabled name the metrics, of which memory is one.
	ChosenSlotMetrics
	// HiddenPrefetch keeps prefetch-batch-max-size out of CONFIG GET *.
	HiddenPrefetch
	// ResizableThreads lets CONFIG SET change io-threads.
	ResizableThreads
	// PastExpiryExpires says that a key which is given an expiry that has passed counts as expired, not deleted.
	PastExpiryExpires
	// EarlyExpiryChecks says that GETEX checks its expiry before it looks for the key.
	EarlyExpiryChecks
	// LastingGaps says that an entry deleted from a stream keeps a group's lag unknown even once it is below the first.
	LastingGaps
	// NamedRefusals says that errors name the command that a transaction may not hold, and the member that a search lacks.
	NamedRefusals
	// StrictLineEnds refuses a request in which a line does not end in CRLF.
	StrictLineEnds
	// JoinedQuotes lets a word of an inline request go on after a closing quote.
	JoinedQuotes
	// ClientFilters gives CLIENT LIST the filters of CLIENT KILL, and lets both take several IDs.
	ClientFilters
	// ZoneInHello puts the availability-zone in HELLO's reply.
	ZoneInHello
	// ScriptEngines says that Lua is one engine among possible others, as errors then say.
	ScriptEngines
	// UsersByURI lets a URI in a client's certificate name its user.
	UsersByURI
	// DecimalDoubles says that a score, a weight or a coordinate may not be hexadecimal, nor follow a space.
	DecimalDoubles
	// ClusterDatabases gives a node in cluster mode as many databases as cluster-databases says.
	ClusterDatabases

	// BlockingInScripts lets a script call XREAD with BLOCK, which then does not wait.
	BlockingInScripts
	// ScriptRouteReasons says that a script is told why it cannot reach a key.
	ScriptRouteReasons
	// ScriptClock gives scripts os.clock.
	ScriptClock
	// DatabaseRights lets an ACL say which databases a user may use.
	DatabaseRights
	// MarkedJSONArrays lets cjson tell an empty array from an empty object, by a metatable.
	MarkedJSONArrays
	// SanitizeByDefault gives a new ACL user the flag sanitize-payload.
	SanitizeByDefault

	// ShardIDs are sent on the bus and kept in nodes.conf, with the other auxiliary fields.
	ShardIDs
	// ForgetByGossip spreads CLUSTER FORGET to the other nodes.
	ForgetByGossip
	// ClientAddresses travel in ping extensions 4 and 5. Redis 8 has a secret in the first.
	ClientAddresses
	// SharedSecret travels in ping extension 4, and lets nodes log in to each other.
	SharedSecret
	// LightFrames carry published messages without the full header.
	LightFrames
	// ReplicatedSetSlot has CLUSTER SETSLOT wait until the replicas have applied it.
	ReplicatedSetSlot
	// PushedMigration is the atomic slot migration that its source starts, and PulledMigration the one that its target does.
	PushedMigration
	PulledMigration
	// UncheckedPayloads may have 0 for a checksum, as those of a migration do.
	UncheckedPayloads
	// ReplicaVersions says that a replica tells its primary which release it is.
	ReplicaVersions

	// QuickElections scale a replica's delay to the node timeout, rank the shards
	// that have failed, and let the best replica stand at once.
	QuickElections
	// RestartedElections begin afresh after a rival's win or a CLUSTER FAILOVER.
	// A primary may therefore vote about one shard in each new epoch.
	RestartedElections
	// NoVotesAtStartup says that a primary does not vote during its start-up delay.
	NoVotesAtStartup
	// CorrectedCandidates are sent an UPDATE when their claim is refused as stale.
	CorrectedCandidates
	// RepeatedMeet sends MEET again to a peer that answers, and never dials back.
	RepeatedMeet
	// FailWithoutAddress marks a node FAIL when another answers at its address.
	FailWithoutAddress
	// ReportsEndAtFail says that failure reports are not kept about a node that is FAIL.
	ReportsEndAtFail
	// RoleBroadcasts tell every node at once of a new primary to follow, or a new configEpoch.
	RoleBroadcasts
	// SuccessorEpochs says that a demotion is old news if its epoch is behind the successor's.
	SuccessorEpochs
	// PromotionDropsStrays says that a new primary deletes the keys of other shards' slots.
	PromotionDropsStrays
	// ResetLeavesShard gives a node a new shard ID on a soft CLUSTER RESET too.
	ResetLeavesShard
	// StrictClusterArguments refuses a slot's move to the node itself, and names a port that is out of range.
	StrictClusterArguments
	// ClientPortsAndZones travel in ping extensions 6 to 8, and are told to clients.
	ClientPortsAndZones
	// NamedShards says that CLUSTER SHARDS gives each shard's ID.
	NamedShards
	// BusStatistics has CLUSTER INFO count failed nodes and the bus's bytes, and
	// CONFIG RESETSTAT clear its counts.
	BusStatistics
	// RedirectedWaiters says that a node that turns to a new primary redirects its
	// blocked clients, or lets them wait on, and does not hang up on them.
	RedirectedWaiters
	// ShutdownHandover says that a replica tells its primary its node ID, by which
	// SHUTDOWN FAILOVER then calls on it.
	ShutdownHandover
	// ExplicitLog says why a cluster is down, and names a node by its address if it has no name.
	ExplicitLog

	featureCount
)
