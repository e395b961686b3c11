package flavor

const clientFilterOptions = "client|kill:name client|kill:idle client|kill:flags client|kill:lib-name client|kill:lib-ver client|kill:db " +
	"client|kill:capa client|kill:ip client|kill:not-type client|kill:not-id client|kill:not-user client|kill:not-addr " +
	"client|kill:not-laddr client|kill:not-name client|kill:not-flags client|kill:not-lib-name client|kill:not-lib-ver " +
	"client|kill:not-db client|kill:not-capa client|kill:not-ip client|list:user client|list:addr client|list:laddr " +
	"client|list:skipme client|list:maxage client|list:name client|list:idle client|list:flags client|list:lib-name " +
	"client|list:lib-ver client|list:db client|list:capa client|list:ip client|list:not-type client|list:not-id " +
	"client|list:not-user client|list:not-addr client|list:not-laddr client|list:not-name client|list:not-flags " +
	"client|list:not-lib-name client|list:not-lib-ver client|list:not-db client|list:not-capa client|list:not-ip "

const (
	clientTypes   = "(NORMAL | MASTER | PRIMARY | SLAVE | REPLICA | PUBSUB)"
	clientFilters = "[ID client-id:integer...] [TYPE " + clientTypes + "] [USER username] [ADDR ip-port] [LADDR ip-port] " +
		"[SKIPME (YES | NO)] [MAXAGE maxage:integer] [NAME name] [IDLE idle:integer] [FLAGS flags] [LIB-NAME lib-name] " +
		"[LIB-VER lib-ver] [DB db:integer] [CAPA capa] [IP ip] [NOT-ID client-id:integer...] [NOT-TYPE " + clientTypes + "] " +
		"[NOT-USER username] [NOT-ADDR ip-port] [NOT-LADDR ip-port] [NOT-NAME name] [NOT-FLAGS flags] [NOT-LIB-NAME lib-name] " +
		"[NOT-LIB-VER lib-ver] [NOT-DB db:integer] [NOT-CAPA capa] [NOT-IP ip]"
	searchOfAnyShape = "[FROMMEMBER member | FROMLONLAT longitude:double latitude:double] (BYRADIUS radius:double (M | KM | FT | MI) | " +
		"BYBOX width:double height:double (M | KM | FT | MI) | BYPOLYGON num-vertices:integer (longitude:double latitude:double)...) " +
		"[ASC | DESC] [COUNT count:integer [ANY]]"
)

var valkey91 = version{
	product: "Valkey", major: 9, minor: 1, matchesRedis: "7.2.4", after: Valkey80,
	adds: traits{
		commands: fieldExpiryCommands + "hgetdel hgetex hsetex delifeq msetex client|import-source commandlog clusterscan " +
			"cluster|cancelslotmigrations cluster|flushslot cluster|getslotmigrations cluster|migrateslots cluster|syncslots",
		options: clientFilterOptions + "hsetex:nx hsetex:xx " +
			"set:ifeq bgsave:cancel geosearch:bypolygon geosearchstore:bypolygon shutdown:safe shutdown:failover cluster|replicate:no",
		directives: "active-defrag-cycle-us cluster-announce-client-port cluster-announce-client-tls-port cluster-config-save-behavior " +
			"cluster-databases cluster-manual-failover-timeout cluster-slot-migration-log-max-len commandlog-execution-slower-than " +
			"commandlog-large-reply-max-len commandlog-large-request-max-len commandlog-reply-larger-than commandlog-request-larger-than " +
			"commandlog-slow-execution-max-len hash-seed import-mode log-format log-timestamp-format mptcp rdb-version-check rdma-bind " +
			"rdma-completion-vector rdma-port rdma-rx-size repl-mptcp slot-migration-max-failover-repl-bytes tls-auth-clients-user " +
			"tls-auto-reload-interval cluster-message-gossip-perc io-threads-always-active lua-enable-insecure-api lua-enable-deprecated-api " +
			"min-io-threads-avoid-copy-reply min-string-size-avoid-copy-reply min-string-size-avoid-copy-reply-threaded",
		infoFields: "expired_fields keys_with_volatile_items " +
			"valkey_release_stage clients_hz paused_reason paused_actions paused_timeout_milliseconds acl_access_denied_tls_cert tls cluster_info scriptingengines",
		clientFields: "capa",
		features: []Feature{
			ResizableThreads, PastExpiryExpires, EarlyExpiryChecks, LastingGaps, NamedRefusals, StrictLineEnds, JoinedQuotes,
			ClientFilters, ZoneInHello, ScriptEngines, UsersByURI, DecimalDoubles,
			FieldExpiry, ValkeyFieldExpiry,
			PushedMigration,
			ClusterDatabases,
			DatabaseRights,
			QuickElections, RestartedElections, NoVotesAtStartup, CorrectedCandidates, RepeatedMeet, FailWithoutAddress,
			ReportsEndAtFail, RoleBroadcasts, SuccessorEpochs, PromotionDropsStrays, ResetLeavesShard, StrictClusterArguments,
			ClientPortsAndZones, NamedShards, BusStatistics, RedirectedWaiters, ShutdownHandover, ExplicitLog,
		},
	},
	drops: traits{directives: "dynamic-hz events-per-io-thread io-threads-do-reads", features: []Feature{OneClusterDatabase}},
	amendments: []Amendment{
		{Commands: fieldExpiryCommands + "hgetex hsetex", Since: "9.0.0"},
		{Commands: "hgetdel", Since: "9.1.0"},
		{Commands: "hexpire hexpireat hpexpire hpexpireat", Flags: "-denyoom"},
		{Commands: "hgetex", FirstKey: "-update"},
		{
			Commands: "hsetex", FirstKey: "-update +insert",
			Syntax: "key [NX | XX] [FNX | FXX] [EX seconds:integer | PX milliseconds:integer | EXAT unix-time-seconds:unix-time | " +
				"PXAT unix-time-milliseconds:unix-time | KEEPTTL] (FIELDS numfields:integer (field value)...)",
		},
		{
			Commands: "client|caching client|capa client|getname client|getredir client|id client|no-evict client|no-touch " +
				"client|reply client|setinfo client|setname select",
			Flags: "+allow_busy",
		},
		{Commands: "client|reply", Flags: "+no_multi"},
		{Commands: "memory|malloc-stats memory|purge", Flags: "+loading"},
		{Commands: "script|exists script|flush script|show", Flags: "+stale"},
		{Commands: "script|debug", Arity: -3, Syntax: "(YES | SYNC | NO) [engine]"},
		{Commands: "cluster|replicate", Arity: -3, Syntax: "(node-id | NO ONE)"},
		{Commands: "bgsave", Syntax: "[SCHEDULE | CANCEL]"},
		{Commands: "client|kill", Syntax: "(ip-port | " + clientFilters + ")"},
		{Commands: "client|list", Syntax: clientFilters},
		{Commands: "geosearch", Syntax: "key " + searchOfAnyShape + " [WITHCOORD] [WITHDIST] [WITHHASH]"},
		{Commands: "geosearchstore", Syntax: "destination:key source:key " + searchOfAnyShape + " [STOREDIST]"},
	},
	rewordings: []rewording{
		{"This Redis command is not allowed", "This Valkey command is not allowed"},
		{"one of BYRADIUS and BYBOX", "one of BYRADIUS, BYBOX and BYPOLYGON"},
	},
	writes: 80, reads: 11,
}
