package explain

import "github.com/shardlab/shardlab/node/event"

// rules has the paragraph that goes before a kind's own.
var rules = map[cause]string{
	{event.Action, event.Failed}: "This action had been left to go on in the background, and has ended in an error.",

	{event.Met, event.Handshake}:  "One of the two was sent CLUSTER MEET. They have exchanged a ping and a pong, and now know each other's ID.",
	{event.Met, event.Gossip}:     "A node that it trusts mentioned this one in a heartbeat. That is why a single MEET is enough to join a whole cluster.",
	{event.Met, event.NewAddress}: "A node is its ID, not its address. A known ID has turned up somewhere else, so the table is corrected.",

	{event.Forgot, event.ByCommand}:   "It was told to, by CLUSTER FORGET or CLUSTER RESET.",
	{event.Forgot, event.Gossip}:      "Another node was told to forget this one, and passed that on in its heartbeats.",
	{event.Forgot, event.Handshake}:   "Nobody answered at the address that it was told to meet, so the handshake is dropped.",
	{event.Forgot, event.AddressLost}: "A node with another ID answers at this one's address. Its entry stays, without an address, until it is heard of again.",

	{event.Fail, event.Quorum}:      "This node suspected the other itself, and within two node timeouts it heard the same from enough primaries to make a majority. It now tells everyone.",
	{event.Fail, event.FailMessage}: "Another node counted a majority and sent a FAIL frame. Whoever gets one accepts it, even if it can still reach the accused.",

	{event.Fail, event.AddressLost}: "A node without an address is never dialled, so no silence would get it suspected. Valkey 9.1 marks it FAIL at once, so that a replica can take over.",

	{event.ElectionScheduled, event.RankChanged}: "It has heard a fellow replica's latest offset, or in Valkey 9.1 of another shard's failure or recovery, which changes its rank and so its turn.",
	{event.ElectionScheduled, event.BestRanked}:  "Every fellow replica has told its final offset, none has more, and no other shard is ahead in the queue. In Valkey 9.1 such a replica does not wait at all.",
	{event.ElectionExpired, event.Overtaken}:     "A primary already holds this epoch or a later one, so the votes have gone elsewhere. In Valkey 9.1 the candidate starts again without waiting.",
	{event.ElectionExpired, event.ByCommand}:     "In Valkey 9.1, CLUSTER FAILOVER ends an earlier election and the wait that would follow it.",
	{event.ElectionStarted, event.ByCommand}:     "CLUSTER FAILOVER chose this replica. It has no delay to wait out, and voters accept it although its primary has not failed.",
	{event.ElectionBlocked, event.StaleData}:     "It lost touch with its primary long before that failed, or never synced, so promoting it would lose too much. cluster-replica-validity-factor sets the limit, and 0 lifts it.",
	{event.ElectionBlocked, event.NoFailover}:    "cluster-replica-no-failover is set on it, as is done for a standby in another data centre that must never take over by itself.",

	{event.VoteGranted, event.ByCommand}: "The request says that CLUSTER FAILOVER chose this replica, so its primary need not have failed.",
	{event.VoteGranted, event.Vouched}:   "The request came before the FAIL frame did. In Valkey 9.1 the best replica asks to be taken at its word that its primary has failed.",

	{event.VoteDenied, event.StaleEpoch}:       "The request is for an epoch older than the voter's currentEpoch. Something has happened since, and the candidate has yet to hear of it.",
	{event.VoteDenied, event.AlreadyVoted}:     "A primary has one vote in each epoch, and this one has given it. That is what keeps an epoch from having two winners.",
	{event.VoteDenied, event.NotAReplica}:      "In the voter's table the candidate is not a replica of any known primary, so there is nobody for it to replace.",
	{event.VoteDenied, event.PrimaryNotFailed}: "The voter has not marked the candidate's primary FAIL. A replica cannot unseat a primary on its own word.",
	{event.VoteDenied, event.VotedRecently}:    "Less than two node timeouts ago it voted to replace the same primary. That candidate gets time to announce its win before a rival can overturn it.",
	{event.VoteDenied, event.JustStarted}:      "For its first two seconds a primary cannot know whether it was replaced while it was down, so in Valkey 9.1 it does not vote.",
	{event.VoteDenied, event.StaleSlots}:       "The voter knows a newer owner for some of the slots that the candidate claims. A win would hand them back to a node with old data.",

	{event.Promoted, event.Elected}:  "This replica asked in a fresh epoch and more than half of the primaries voted for it. Each has one vote in an epoch, so nobody else can have won that one, and it becomes the winner's configEpoch.",
	{event.Promoted, event.Takeover}: "CLUSTER FAILOVER TAKEOVER let this replica take a new epoch with no vote. That works without a majority, and nothing keeps the other side of a partition from doing the same.",

	{event.Demoted, event.LostLastSlot}:   "A claim with a greater configEpoch has taken its last slot. A primary that is left with nothing follows whoever took it.",
	{event.Following, event.LostLastSlot}: "Its primary's last slot has gone to another node, and replicas go where the slots go.",
	{event.Following, event.SubReplica}:   "Its primary has itself become a replica. A cluster has no chains of replicas, so it follows the node at the top.",
	{event.Following, event.ByCommand}:    "CLUSTER REPLICATE told it to. A primary obeys only if it has no slots and no keys.",

	{event.SlotsMoved, event.Unassigned}:  "In this node's map the slots had no owner, so the first primary to claim them gets them.",
	{event.SlotsMoved, event.HigherEpoch}: "The slots had an owner, but the new claim has a greater configEpoch, and the greater epoch always wins.",
	{event.SlotsMoved, event.ByCommand}:   "CLUSTER ADDSLOTS or CLUSTER SETSLOT told this node who the owner is.",
	{event.SlotsMoved, event.Imported}:    "MIGRATE has brought the keys over, and CLUSTER SETSLOT NODE ends the move. Until now the old owner sent clients here with ASK, one command at a time. From now on it says MOVED.",

	{event.EpochBumped, event.Imported}:  "It has imported a slot, and its claim must beat the old owner's. An election for every slot would make a reshard far too slow.",
	{event.EpochBumped, event.Takeover}:  "CLUSTER FAILOVER TAKEOVER does without an election.",
	{event.EpochBumped, event.ByCommand}: "CLUSTER BUMPEPOCH told it to.",

	{event.ReplicaDropped, event.TimedOut}:       "A replica reports its offset every second. This one has said nothing for repl-timeout, so it is taken to be gone.",
	{event.ReplicaDropped, event.OutputLimit}:    "The replica reads more slowly than writes come, and what waits for it has outgrown client-output-buffer-limit. If that happens during every full sync, it never catches up.",
	{event.ReplicaDropped, event.TransferFailed}: "The connection broke while the snapshot was on its way, or the replica's version cannot hold the data. Half a snapshot is of no use.",
	{event.ReplicaDropped, event.HistoryChanged}: "This node's stream goes on under a new replication ID, as after a failover. A replica learns of that only by connecting again.",
	{event.ReplicaDropped, event.DataReplaced}:   "This node has just loaded a snapshot from its own primary, so what its replicas hold no longer matches it.",
	{event.ReplicaDropped, event.LeftShard}:      "This node now follows a primary of another shard, and its data is about to be replaced.",

	{event.FullSyncStarted, event.NoHistory}:      "The replica did not ask to resume. It is new, it has come from another shard, or it restarted without its place in the stream.",
	{event.FullSyncStarted, event.OtherHistory}:   "The replica's data is not an earlier state of this node's. It may be an old primary with writes that its successor never had, or this node may have restarted.",
	{event.FullSyncStarted, event.BacklogOverrun}: "The two share a history, but the primary keeps only the last repl-backlog-size bytes of it, and the replica has missed more than that.",

	{event.WritesRefused, event.TooFewReplicas}: "min-replicas-to-write asks for replicas that have been heard from within min-replicas-max-lag. That limits the writes that a primary can take, and then lose, while it is cut off from them.",
	{event.WritesRefused, event.DiskError}:      "Its last snapshot or its append-only file could not be written. It says MISCONF, so that somebody notices before a restart loses the data.",
	{event.WritesRefused, event.OutOfMemory}:    "It has reached maxmemory, and maxmemory-policy leaves it no key to evict. Only commands that may use more memory are refused, so DEL still works.",

	{event.Synced, event.FullSync}:    "The two had no shared history that the primary could continue, so the replica dropped its keys and loaded a snapshot.",
	{event.Synced, event.PartialSync}: "The two share a history, and the primary still had the missing writes in its backlog, so only those were sent.",

	{event.WritesLost, event.HistoriesParted}: "This node answered OK to these writes while its replica could not hear it, or just before it stopped. The replica was elected without them, and this node has now replaced its data with a copy of the winner's.",
	{event.WritesLost, event.HistoryUnknown}:  "This node has been removed, or has replaced its data with a copy of its new primary's, and cannot tell how many of its last writes had reached that primary. The count is the most that can be lost.",
	{event.WritesLost, event.PrimaryForgot}:   "This replica had writes that its primary no longer has, as when a primary restarts from an older file. A replica copies its primary even when that is emptier. The count is the most that can be lost.",
	{event.WritesLost, event.NeverSaved}:      "This node has no append-only file, and went down with writes that neither a snapshot nor a replica holds. The count is the most that can be lost.",
	{event.WritesLost, event.SlotLost}:        "Another shard claimed these slots with a higher configEpoch while this primary still had keys in them, as when a slot is assigned without MIGRATE. It deletes the keys, and the count is how many.",

	{event.StateChanged, event.Healthy}:   "It can reach most of the primaries, and no slot lacks a working primary (or cluster-require-full-coverage is off).",
	{event.StateChanged, event.Uncovered}: "Some slots have no primary, or one that is FAIL. With cluster-require-full-coverage, the default, a node then refuses every key, even its own.",
	{event.StateChanged, event.Minority}:  "It cannot reach most of the primaries, so they may be replacing it at this moment. It stops serving, which limits the writes that can be lost to about one node timeout's worth.",
}
