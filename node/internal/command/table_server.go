package command

func serverSpecs() []Spec {
	return []Spec{
		{
			Name: "acl", Arity: -2, Since: "6.0.0",
			Subcommands: []Spec{
				{
					Name: "acl|cat", Arity: -2, Since: "6.0.0", Flags: NoScript | Loading | Stale,
				},
				{
					Name: "acl|deluser", Arity: -3, Since: "6.0.0", Flags: Admin | NoScript | Loading | Stale,
					Tips: []string{"request_policy:all_nodes", "response_policy:all_succeeded"},
				},
				{
					Name: "acl|dryrun", Arity: -4, Since: "7.0.0", Flags: Admin | NoScript | Loading | Stale,
				},
				{
					Name: "acl|genpass", Arity: -2, Since: "6.0.0", Flags: NoScript | Loading | Stale,
				},
				{
					Name: "acl|getuser", Arity: 3, Since: "6.0.0", Flags: Admin | NoScript | Loading | Stale,
				},
				{
					Name: "acl|help", Arity: 2, Since: "6.0.0", Flags: Loading | Stale,
				},
				{
					Name: "acl|list", Arity: 2, Since: "6.0.0", Flags: Admin | NoScript | Loading | Stale,
				},
				{
					Name: "acl|load", Arity: 2, Since: "6.0.0", Flags: Admin | NoScript | Loading | Stale,
				},
				{
					Name: "acl|log", Arity: -2, Since: "6.0.0", Flags: Admin | NoScript | Loading | Stale,
				},
				{
					Name: "acl|save", Arity: 2, Since: "6.0.0", Flags: Admin | NoScript | Loading | Stale,
					Tips: []string{"request_policy:all_nodes", "response_policy:all_succeeded"},
				},
				{
					Name: "acl|setuser", Arity: -3, Since: "6.0.0", Flags: Admin | NoScript | Loading | Stale,
					Tips: []string{"request_policy:all_nodes", "response_policy:all_succeeded"},
				},
				{
					Name: "acl|users", Arity: 2, Since: "6.0.0", Flags: Admin | NoScript | Loading | Stale,
				},
				{
					Name: "acl|whoami", Arity: 2, Since: "6.0.0", Flags: NoScript | Loading | Stale,
				},
			},
		},
		{
			Name: "bgrewriteaof", Arity: 1, Since: "1.0.0", Flags: NoAsyncLoading | Admin | NoScript,
		},
		{
			Name: "bgsave", Arity: -1, Since: "1.0.0", Flags: NoAsyncLoading | Admin | NoScript,
		},
		{
			Name: "command", Arity: -1, Since: "2.8.13", Flags: Loading | Stale, Categories: CatConnection,
			Tips: []string{"nondeterministic_output_order"},
			Subcommands: []Spec{
				{
					Name: "command|count", Arity: 2, Since: "2.8.13", Flags: Loading | Stale, Categories: CatConnection,
				},
				{
					Name: "command|docs", Arity: -2, Since: "7.0.0", Flags: Loading | Stale, Categories: CatConnection,
					Tips: []string{"nondeterministic_output_order"},
				},
				{
					Name: "command|getkeys", Arity: -3, Since: "2.8.13", Flags: Loading | Stale, Categories: CatConnection,
				},
				{
					Name: "command|getkeysandflags", Arity: -3, Since: "7.0.0", Flags: Loading | Stale, Categories: CatConnection,
				},
				{
					Name: "command|help", Arity: 2, Since: "5.0.0", Flags: Loading | Stale, Categories: CatConnection,
				},
				{
					Name: "command|info", Arity: -2, Since: "2.8.13", Flags: Loading | Stale, Categories: CatConnection,
					Tips: []string{"nondeterministic_output_order"},
				},
				{
					Name: "command|list", Arity: -2, Since: "7.0.0", Flags: Loading | Stale, Categories: CatConnection,
					Tips: []string{"nondeterministic_output_order"},
				},
			},
		},
		{
			Name: "config", Arity: -2, Since: "2.0.0",
			Subcommands: []Spec{
				{
					Name: "config|get", Arity: -3, Since: "2.0.0", Flags: Admin | NoScript | Loading | Stale,
				},
				{
					Name: "config|help", Arity: 2, Since: "5.0.0", Flags: Loading | Stale,
				},
				{
					Name: "config|resetstat", Arity: 2, Since: "2.0.0", Flags: Admin | NoScript | Loading | Stale,
					Tips: []string{"request_policy:all_nodes", "response_policy:all_succeeded"},
				},
				{
					Name: "config|rewrite", Arity: 2, Since: "2.8.0", Flags: Admin | NoScript | Loading | Stale,
					Tips: []string{"request_policy:all_nodes", "response_policy:all_succeeded"},
				},
				{
					Name: "config|set", Arity: -4, Since: "2.0.0", Flags: Admin | NoScript | Loading | Stale,
					Tips: []string{"request_policy:all_nodes", "response_policy:all_succeeded"},
				},
			},
		},
		{
			Name: "dbsize", Arity: 1, Since: "1.0.0", Flags: ReadOnly | Fast, Categories: CatKeyspace,
			Tips: []string{"request_policy:all_shards", "response_policy:agg_sum"},
		},
		{
			Name: "debug", Arity: -2, Since: "1.0.0", Flags: Admin | NoScript | Loading | Stale | Protected,
		},
		{
			Name: "failover", Arity: -1, Since: "6.2.0", Flags: Admin | NoScript | Stale,
		},
		{
			Name: "flushall", Arity: -1, Since: "1.0.0", Flags: Write, Categories: CatKeyspace | CatDangerous,
			Tips: []string{"request_policy:all_shards", "response_policy:all_succeeded"},
		},
		{
			Name: "flushdb", Arity: -1, Since: "1.0.0", Flags: Write, Categories: CatKeyspace | CatDangerous,
			Tips: []string{"request_policy:all_shards", "response_policy:all_succeeded"},
		},
		{
			Name: "info", Arity: -1, Since: "1.0.0", Flags: Loading | Stale, Categories: CatDangerous,
			Tips: []string{"nondeterministic_output", "request_policy:all_shards", "response_policy:special"},
		},
		{
			Name: "lastsave", Arity: 1, Since: "1.0.0", Flags: Loading | Stale | Fast, Categories: CatAdmin | CatDangerous,
			Tips: []string{"nondeterministic_output"},
		},
		{
			Name: "latency", Arity: -2, Since: "2.8.13",
			Subcommands: []Spec{
				{
					Name: "latency|doctor", Arity: 2, Since: "2.8.13", Flags: Admin | NoScript | Loading | Stale,
					Tips: []string{"nondeterministic_output", "request_policy:all_nodes", "response_policy:special"},
				},
				{
					Name: "latency|graph", Arity: 3, Since: "2.8.13", Flags: Admin | NoScript | Loading | Stale,
					Tips: []string{"nondeterministic_output", "request_policy:all_nodes", "response_policy:special"},
				},
				{
					Name: "latency|help", Arity: 2, Since: "2.8.13", Flags: Loading | Stale,
				},
				{
					Name: "latency|histogram", Arity: -2, Since: "7.0.0", Flags: Admin | NoScript | Loading | Stale,
					Tips: []string{"nondeterministic_output", "request_policy:all_nodes", "response_policy:special"},
				},
				{
					Name: "latency|history", Arity: 3, Since: "2.8.13", Flags: Admin | NoScript | Loading | Stale,
					Tips: []string{"nondeterministic_output", "request_policy:all_nodes", "response_policy:special"},
				},
				{
					Name: "latency|latest", Arity: 2, Since: "2.8.13", Flags: Admin | NoScript | Loading | Stale,
					Tips: []string{"nondeterministic_output", "request_policy:all_nodes", "response_policy:special"},
				},
				{
					Name: "latency|reset", Arity: -2, Since: "2.8.13", Flags: Admin | NoScript | Loading | Stale,
					Tips: []string{"request_policy:all_nodes", "response_policy:agg_sum"},
				},
			},
		},
		{
			Name: "lolwut", Arity: -1, Since: "5.0.0", Flags: ReadOnly | Fast,
		},
		{
			Name: "memory", Arity: -2, Since: "4.0.0",
			Subcommands: []Spec{
				{
					Name: "memory|doctor", Arity: 2, Since: "4.0.0",
					Tips: []string{"nondeterministic_output", "request_policy:all_shards", "response_policy:special"},
				},
				{
					Name: "memory|help", Arity: 2, Since: "4.0.0", Flags: Loading | Stale,
				},
				{
					Name: "memory|malloc-stats", Arity: 2, Since: "4.0.0",
					Tips: []string{"nondeterministic_output", "request_policy:all_shards", "response_policy:special"},
				},
				{
					Name: "memory|purge", Arity: 2, Since: "4.0.0",
					Tips: []string{"request_policy:all_shards", "response_policy:all_succeeded"},
				},
				{
					Name: "memory|stats", Arity: 2, Since: "4.0.0",
					Tips: []string{"nondeterministic_output", "request_policy:all_shards", "response_policy:special"},
				},
				{
					Name: "memory|usage", Arity: -3, Since: "4.0.0", Flags: ReadOnly,
					Keys: []KeySpec{{Flags: RO, Index: 2}},
				},
			},
		},
		{
			Name: "monitor", Arity: 1, Since: "1.0.0", Flags: Admin | NoScript | Loading | Stale,
		},
		{
			Name: "psync", Arity: -3, Since: "2.8.0", Flags: NoAsyncLoading | Admin | NoMulti | NoScript,
		},
		{
			Name: "replconf", Arity: -1, Since: "3.0.0", Flags: Admin | NoScript | Loading | Stale | AllowBusy,
		},
		{
			Name: "replicaof", Arity: 3, Since: "5.0.0", Flags: NoAsyncLoading | Admin | NoScript | Stale,
		},
		{
			Name: "restore-asking", Arity: -4, Since: "3.0.0", Flags: Write | DenyOOM | Asking, Categories: CatKeyspace | CatDangerous,
			Keys: []KeySpec{{Flags: OW | Update, Index: 1}},
		},
		{
			Name: "role", Arity: 1, Since: "2.8.12", Flags: NoScript | Loading | Stale | Fast, Categories: CatAdmin | CatDangerous,
		},
		{
			Name: "save", Arity: 1, Since: "1.0.0", Flags: NoAsyncLoading | Admin | NoScript | NoMulti,
		},
		{
			Name: "shutdown", Arity: -1, Since: "1.0.0", Flags: Admin | NoScript | Loading | Stale | NoMulti | AllowBusy,
		},
		{
			Name: "slaveof", Arity: 3, Since: "1.0.0", Flags: NoAsyncLoading | Admin | NoScript | Stale,
		},
		{
			Name: "slowlog", Arity: -2, Since: "2.2.12",
			Subcommands: []Spec{
				{
					Name: "slowlog|get", Arity: -2, Since: "2.2.12", Flags: Admin | Loading | Stale,
					Tips: []string{"request_policy:all_nodes", "nondeterministic_output"},
				},
				{
					Name: "slowlog|help", Arity: 2, Since: "6.2.0", Flags: Loading | Stale,
				},
				{
					Name: "slowlog|len", Arity: 2, Since: "2.2.12", Flags: Admin | Loading | Stale,
					Tips: []string{"request_policy:all_nodes", "response_policy:agg_sum", "nondeterministic_output"},
				},
				{
					Name: "slowlog|reset", Arity: 2, Since: "2.2.12", Flags: Admin | Loading | Stale,
					Tips: []string{"request_policy:all_nodes", "response_policy:all_succeeded"},
				},
			},
		},
		{
			Name: "swapdb", Arity: 3, Since: "4.0.0", Flags: Write | Fast, Categories: CatKeyspace | CatDangerous,
		},
		{
			Name: "sync", Arity: 1, Since: "1.0.0", Flags: NoAsyncLoading | Admin | NoMulti | NoScript,
		},
		{
			Name: "time", Arity: 1, Since: "2.6.0", Flags: Loading | Stale | Fast,
			Tips: []string{"nondeterministic_output"},
		},
	}
}
