// Package cluster is the cluster protocol of Valkey, as the state machine
// of one node. It does no I/O and reads no clock, so the same code serves
// users and runs under a seeded simulator.
//
// Whoever drives a [State] repeats three steps:
//
//	s.Advance(now, replication)  // say what time it is
//	s.Receive(link, frame)       // give it any number of inputs, or none
//	batch := s.Flush()           // carry out what it decided
//
// and does so again no later than batch.Deadline. The inputs are frames, links
// that come up or go down, settings, and the CLUSTER commands.
//
// Each file holds one idea. In the order in which a cluster meets them:
//
//	handshake.go   MEET: how strangers come to trust each other
//	link.go        the two connections between each pair of nodes
//	stranger.go    a link that was dialled before its node was known
//	heartbeat.go   PING and PONG
//	round.go       which peers are looked at, and when
//	gossip.go      what a heartbeat says of third nodes
//	claim.go       who serves a slot: the higher configEpoch wins, and UPDATE
//	epoch.go       new epochs without a vote, and collisions
//	role.go        primaries, replicas and shards
//	failure.go     PFAIL and FAIL
//	census.go      how many primaries vote, and how many slots are served
//	health.go      cluster_state: coverage, the minority, the rejoin delay
//	election.go    a replica stands for election
//	rank.go        how long it waits first
//	vote.go        a primary votes
//	manual.go      CLUSTER FAILOVER
//	reshard.go     CLUSTER SETSLOT
//	handover.go    the end of an atomic slot migration
//	migration.go   a spare replica moves to a primary that has none
//	forget.go      CLUSTER FORGET and CLUSTER RESET
//	save.go        what must be on disk, and when
//
// Timers that the specification names have its values. What a real server
// leaves to its next tick or heartbeat is done at once: see announce.go. On
// request it is not: see pace.go. The rules are those of Valkey 8.0, but where
// one asks for a named feature of the node's version.
package cluster
