package flavor

var valkey91 = version{
	product: "Valkey", major: 9, minor: 1, matchesRedis: "7.2.4", after: Valkey80,
	adds: traits{
		commands: fieldExpiryCommands + "hgetdel hgetex hsetex delifeq msetex client|import-source commandlog clusterscan " +
			"cluster|cancelslotmigrations cluster|flushslot cluster|getslotmigrations cluster|migrateslots cluster|syncslots",
		options: "set:ifeq bgsave:cancel geosearch:bypolygon geosearchstore:bypolygon shutdown:safe shutdown:failover",
		directives: "active-defrag-cycle-us cluster-announce-client-port cluster-announce-client-tls-port cluster-config-save-behavior " +
			"cluster-databases cluster-manual-failover-timeout cluster-slot-migration-log-max-len commandlog-execution-slower-than " +
			"commandlog-large-reply-max-len commandlog-large-request-max-len commandlog-reply-larger-than commandlog-request-larger-than " +
			"commandlog-slow-execution-max-len hash-seed import-mode log-format log-timestamp-format mptcp rdb-version-check rdma-bind " +
			"rdma-completion-vector rdma-port rdma-rx-size repl-mptcp slot-migration-max-failover-repl-bytes tls-auth-clients-user " +
			"tls-auto-reload-interval cluster-message-gossip-perc io-threads-always-active lua-enable-insecure-api lua-enable-deprecated-api " +
			"min-io-threads-avoid-copy-reply min-string-size-avoid-copy-reply min-string-size-avoid-copy-reply-threaded",
		features: []Feature{
			ResizableThreads,
			FieldExpiry,
			ClusterDatabases,
		},
	},
	drops: traits{directives: "dynamic-hz events-per-io-thread io-threads-do-reads", features: []Feature{OneClusterDatabase}},
	amendments: []Amendment{
		{
			Commands: "client|caching client|capa client|getname client|getredir client|id client|no-evict client|no-touch " +
				"client|reply client|setinfo client|setname select",
			Flags: "+allow_busy",
		},
		{Commands: "client|reply", Flags: "+no_multi"},
		{Commands: "memory|malloc-stats memory|purge", Flags: "+loading"},
		{Commands: "script|exists script|flush script|show", Flags: "+stale"},
		{Commands: "script|debug", Arity: -3},
	},
	writes: 80, reads: 11,
}
