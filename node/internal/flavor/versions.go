package flavor

import "slices"

// version is one row of the table.
type version struct {
	product             string
	major, minor, patch int
	matchesRedis        string

	// adds and drops are how it differs from after, the version that it grew out of.
	// The oldest is after itself.
	after       Flavor
	adds, drops traits

	// These are how it differs from the tables of directives and commands, and from the handlers' errors.
	defaults   map[string]string
	amendments []Amendment
	rewordings []rewording

	// It reads every format up to reads, and the one that it writes.
	writes, reads Format
}

// traits are lists of words, parted by spaces. An option is written as command:option.
type traits struct {
	commands, options, directives, infoFields, clientFields string
	features                                                []Feature
}

// These came to Valkey 8.0 and to Redis 7.4 alike.
const (
	commonOptions    = "client|kill:maxage hscan:novalues xread:+ "
	commonDirectives = "aof-rewrite-cpulist bgsave-cpulist bio-cpulist server-cpulist hide-user-data-from-log " +
		"max-new-connections-per-cycle max-new-tls-connections-per-cycle "
	commonInfoFields = "pubsub_clients watching_clients total_watched_keys evicted_scripts " +
		"client_query_buffer_limit_disconnections client_output_buffer_limit_disconnections "
)

var commonFeatures = []Feature{BoundedRemovals, EarlyBitChecks, SortWithinSlot, StrictCursors, ScriptClock, ScriptRouteReasons, BlockingInScripts}

const fieldExpiryCommands = "hexpire hexpireat hexpiretime hpersist hpexpire hpexpireat hpexpiretime hpttl httl "

var versions = [Count]version{
	Redis70: {
		product: "Redis", major: 7, minor: 0, patch: 15, after: Redis70,
		defaults: redisDefaults, amendments: slices.Concat(inRedis, beforeRedis74, inRedis70),
		rewordings: slices.Concat(redisWords, wordsBeforeRedis74, redis70Words),
		writes:     10, reads: 10,
	},
	Redis72: {
		product: "Redis", major: 7, minor: 2, patch: 11, after: Redis70,
		adds: traits{
			commands:     "client|no-touch client|setinfo cluster|myshardid waitaof",
			options:      "zrank:withscore zrevrank:withscore",
			directives:   "cluster-announce-human-nodename cluster-ping-interval locale-collate set-max-listpack-entries set-max-listpack-value",
			clientFields: "lib-name lib-ver",
			infoFields: "total_blocking_keys total_blocking_keys_on_nokey " +
				"acl_access_denied_auth acl_access_denied_cmd acl_access_denied_key acl_access_denied_channel",
			features: []Feature{
				ShortDoubles, ListpackCollections, ActiveConsumers, NamedDenials, BoundedRanks, OneClusterDatabase,
				TrimAwareLag, DatedDenials, SanitizeByDefault, ShardIDs, ForgetByGossip,
			},
		},
		defaults:   redisDefaults,
		amendments: slices.Concat(inRedis, beforeRedis74, []Amendment{{Commands: "waitaof", Flags: "+noscript"}}),
		rewordings: slices.Concat(redisWords, wordsBeforeRedis74),
		writes:     11, reads: 11,
	},
	Redis74: {
		product: "Redis", major: 7, minor: 4, patch: 7, after: Redis72,
		adds: traits{
			commands: fieldExpiryCommands, options: commonOptions, directives: commonDirectives,
			infoFields: commonInfoFields + "expired_subkeys subexpiry", clientFields: "watch",
			features: append([]Feature{FieldExpiry, LastLiveEntry}, commonFeatures...),
		},
		defaults: redisDefaults, amendments: inRedis, rewordings: redisWords,
		writes: 12, reads: 12,
	},
	Redis88: redis88,
	Valkey80: {
		product: "Valkey", major: 8, minor: 0, patch: 1, matchesRedis: "7.2.4", after: Redis72,
		adds: traits{
			commands: "client|capa cluster|slot-stats script|show",
			options:  commonOptions + "cluster|setslot:timeout zscan:noscores",
			directives: commonDirectives + "availability-zone cluster-announce-client-ipv4 cluster-announce-client-ipv6 " +
				"cluster-blacklist-ttl cluster-slot-stats-enabled debug-context dual-channel-replication-enabled enable-debug-assert " +
				"events-per-io-thread extended-redis-compatibility prefetch-batch-max-size primaryauth primaryuser unixsocketgroup",
			infoFields:   commonInfoFields + "server_name valkey_version availability_zone replicas_waiting_psync",
			clientFields: "watch tot-net-in tot-net-out tot-cmds",
			features: append([]Feature{
				ValkeyNames, OpenBitRanges, SetDropsExpired, ScanChecksType, AbortBeforeRouting,
				ClientAddresses, LightFrames, ReplicatedSetSlot, ReplicaVersions,
			}, commonFeatures...),
		},
		drops: traits{features: []Feature{TrimAwareLag}}, // It came to Redis 7.2 after the two had parted.
		// The real one writes 11. This is what Redis 7.0 loads too, and what users have stored.
		writes: 10, reads: 11,
	},
	Valkey91: valkey91,
}

var redisDefaults = map[string]string{
	"hide-user-data-from-log": "no", "io-threads-do-reads": "no", "repl-backlog-size": "1mb", "syslog-ident": "redis",
	"lazyfree-lazy-eviction": "no", "lazyfree-lazy-expire": "no", "lazyfree-lazy-server-del": "no",
	"lazyfree-lazy-user-del": "no", "lazyfree-lazy-user-flush": "no", "replica-lazy-flush": "no",
}

var (
	inRedis = []Amendment{
		{Commands: "cluster|info cluster|myid cluster|myshardid cluster|nodes", Flags: "-loading"},
		{Commands: "multi watch", Flags: "-no_multi"},
	}
	beforeRedis74 = []Amendment{
		{Commands: "sinterstore", FirstKey: "-OW +RW"},
		{Commands: "wait waitaof", Flags: "-blocking"},
	}
	inRedis70 = []Amendment{
		{Commands: "blmove blpop brpop brpoplpush bzpopmax bzpopmin wait", Flags: "+noscript"},
		{Commands: "cluster|shards cluster|slots", Flags: "-loading"},
		{Commands: "command|getkeys command|getkeysandflags", Arity: -4},
		{Commands: "zrank zrevrank", Arity: 3},
		{
			Commands: "acl|deluser acl|save acl|setuser client|setname config|resetstat config|rewrite",
			Tips:     "-request_policy:all_nodes -response_policy:all_succeeded",
		},
		{Commands: "latency|reset", Tips: "-response_policy:agg_sum +response_policy:all_succeeded"},
		{Commands: "msetnx", Tips: "+request_policy:multi_shard +response_policy:agg_min"},
		{Commands: "randomkey scan", Tips: "-response_policy:special"},
	}
)
