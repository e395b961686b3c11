package command

func serverSpecs() []Spec {
	return []Spec{
		{
			Name: "acl", Arity: -2, Since: "6.0.0",
			Summary: "Manages users and their rights.",
			Subcommands: []Spec{
				{
					Name: "acl|cat", Arity: -2, Since: "6.0.0", Flags: NoScript | Loading | Stale,
					Summary: "Lists the categories, or the commands in one.",
					Syntax:  "[category]",
				},
				{
					Name: "acl|deluser", Arity: -3, Since: "6.0.0", Flags: Admin | NoScript | Loading | Stale,
					Summary: "Removes users and hangs up on them.",
					Syntax:  "username...",
					Tips:    []string{"request_policy:all_nodes", "response_policy:all_succeeded"},
				},
				{
					Name: "acl|dryrun", Arity: -4, Since: "7.0.0", Flags: Admin | NoScript | Loading | Stale,
					Summary: "Tells whether a user may run a command.",
					Syntax:  "username command [arg]...",
				},
				{
					Name: "acl|genpass", Arity: -2, Since: "6.0.0", Flags: NoScript | Loading | Stale,
					Summary: "Makes a random password.",
					Syntax:  "[bits:integer]",
				},
				{
					Name: "acl|getuser", Arity: 3, Since: "6.0.0", Flags: Admin | NoScript | Loading | Stale,
					Summary: "Describes a user.",
					Syntax:  "username",
				},
				{
					Name: "acl|help", Arity: 2, Since: "6.0.0", Flags: Loading | Stale,
					Summary: "Lists the subcommands.",
				},
				{
					Name: "acl|list", Arity: 2, Since: "6.0.0", Flags: Admin | NoScript | Loading | Stale,
					Summary: "Gives every user as a line of rules.",
				},
				{
					Name: "acl|load", Arity: 2, Since: "6.0.0", Flags: Admin | NoScript | Loading | Stale,
					Summary: "Replaces the users with those in the ACL file.",
				},
				{
					Name: "acl|log", Arity: -2, Since: "6.0.0", Flags: Admin | NoScript | Loading | Stale,
					Summary: "Lists or clears recent denials.",
					Syntax:  "[count:integer | RESET]",
				},
				{
					Name: "acl|save", Arity: 2, Since: "6.0.0", Flags: Admin | NoScript | Loading | Stale,
					Summary: "Writes the users to the ACL file.",
					Tips:    []string{"request_policy:all_nodes", "response_policy:all_succeeded"},
				},
				{
					Name: "acl|setuser", Arity: -3, Since: "6.0.0", Flags: Admin | NoScript | Loading | Stale,
					Summary: "Applies rules to a user, making it if needed.",
					Syntax:  "username [rule]...",
					Tips:    []string{"request_policy:all_nodes", "response_policy:all_succeeded"},
				},
				{
					Name: "acl|users", Arity: 2, Since: "6.0.0", Flags: Admin | NoScript | Loading | Stale,
					Summary: "Lists the users' names.",
				},
				{
					Name: "acl|whoami", Arity: 2, Since: "6.0.0", Flags: NoScript | Loading | Stale,
					Summary: "Names this connection's user.",
				},
			},
		},
		{
			Name: "bgrewriteaof", Arity: 1, Since: "1.0.0", Flags: NoAsyncLoading | Admin | NoScript,
			Summary: "Compacts the AOF while serving.",
		},
		{
			Name: "bgsave", Arity: -1, Since: "1.0.0", Flags: NoAsyncLoading | Admin | NoScript,
			Summary: "Writes an RDB file while serving.",
			Syntax:  "[SCHEDULE]",
		},
		{
			Name: "command", Arity: -1, Since: "2.8.13", Flags: Loading | Stale, Categories: CatConnection,
			Summary: "Describes every command.",
			Tips:    []string{"nondeterministic_output_order"},
			Subcommands: []Spec{
				{
					Name: "command|count", Arity: 2, Since: "2.8.13", Flags: Loading | Stale, Categories: CatConnection,
					Summary: "Counts the commands.",
				},
				{
					Name: "command|docs", Arity: -2, Since: "7.0.0", Flags: Loading | Stale, Categories: CatConnection,
					Summary: "Gives the summaries and syntax of commands.",
					Syntax:  "[command-name]...",
					Tips:    []string{"nondeterministic_output_order"},
				},
				{
					Name: "command|getkeys", Arity: -3, Since: "2.8.13", Flags: Loading | Stale, Categories: CatConnection,
					Summary: "Picks the keys out of a command line.",
					Syntax:  "command [arg]...",
				},
				{
					Name: "command|getkeysandflags", Arity: -3, Since: "7.0.0", Flags: Loading | Stale, Categories: CatConnection,
					Summary: "Picks the keys out of a command line, with how each is used.",
					Syntax:  "command [arg]...",
				},
				{
					Name: "command|help", Arity: 2, Since: "5.0.0", Flags: Loading | Stale, Categories: CatConnection,
					Summary: "Lists the subcommands.",
				},
				{
					Name: "command|info", Arity: -2, Since: "2.8.13", Flags: Loading | Stale, Categories: CatConnection,
					Summary: "Gives the arity, flags and key positions of commands.",
					Syntax:  "[command-name]...",
					Tips:    []string{"nondeterministic_output_order"},
				},
				{
					Name: "command|list", Arity: -2, Since: "7.0.0", Flags: Loading | Stale, Categories: CatConnection,
					Summary: "Lists the names of commands.",
					Syntax:  "[FILTERBY (MODULE module-name | ACLCAT category | PATTERN pattern:pattern)]",
					Tips:    []string{"nondeterministic_output_order"},
				},
			},
		},
		{
			Name: "config", Arity: -2, Since: "2.0.0",
			Summary: "Reads and changes directives.",
			Subcommands: []Spec{
				{
					Name: "config|get", Arity: -3, Since: "2.0.0", Flags: Admin | NoScript | Loading | Stale,
					Summary: "Gives the directives that match patterns.",
					Syntax:  "parameter...",
				},
				{
					Name: "config|help", Arity: 2, Since: "5.0.0", Flags: Loading | Stale,
					Summary: "Lists the subcommands.",
				},
				{
					Name: "config|resetstat", Arity: 2, Since: "2.0.0", Flags: Admin | NoScript | Loading | Stale,
					Summary: "Zeroes the counters of INFO.",
					Tips:    []string{"request_policy:all_nodes", "response_policy:all_succeeded"},
				},
				{
					Name: "config|rewrite", Arity: 2, Since: "2.8.0", Flags: Admin | NoScript | Loading | Stale,
					Summary: "Writes the directives in force to the configuration file.",
					Tips:    []string{"request_policy:all_nodes", "response_policy:all_succeeded"},
				},
				{
					Name: "config|set", Arity: -4, Since: "2.0.0", Flags: Admin | NoScript | Loading | Stale,
					Summary: "Changes directives, all or none.",
					Syntax:  "(parameter value)...",
					Tips:    []string{"request_policy:all_nodes", "response_policy:all_succeeded"},
				},
			},
		},
		{
			Name: "dbsize", Arity: 1, Since: "1.0.0", Flags: ReadOnly | Fast, Categories: CatKeyspace,
			Summary: "Counts this node's keys.",
			Tips:    []string{"request_policy:all_shards", "response_policy:agg_sum"},
		},
		{
			Name: "debug", Arity: -2, Since: "1.0.0", Flags: Admin | NoScript | Loading | Stale | Protected,
			Summary: "Pokes at the server, for tests.",
		},
		{
			Name: "failover", Arity: -1, Since: "6.2.0", Flags: Admin | NoScript | Stale,
			Summary: "Swaps a primary with its replica, outside cluster mode.",
			Syntax:  "[TO host port:integer [FORCE]] [ABORT] [TIMEOUT milliseconds:integer]",
		},
		{
			Name: "flushall", Arity: -1, Since: "1.0.0", Flags: Write, Categories: CatKeyspace | CatDangerous,
			Summary: "Removes all of this node's keys.",
			Syntax:  "[ASYNC | SYNC]",
			Tips:    []string{"request_policy:all_shards", "response_policy:all_succeeded"},
		},
		{
			Name: "flushdb", Arity: -1, Since: "1.0.0", Flags: Write, Categories: CatKeyspace | CatDangerous,
			Summary: "Removes all keys of the selected database.",
			Syntax:  "[ASYNC | SYNC]",
			Tips:    []string{"request_policy:all_shards", "response_policy:all_succeeded"},
		},
		{
			Name: "info", Arity: -1, Since: "1.0.0", Flags: Loading | Stale, Categories: CatDangerous,
			Summary: "Reports on the server.",
			Syntax:  "[section]...",
			Tips:    []string{"nondeterministic_output", "request_policy:all_shards", "response_policy:special"},
		},
		{
			Name: "lastsave", Arity: 1, Since: "1.0.0", Flags: Loading | Stale | Fast, Categories: CatAdmin | CatDangerous,
			Summary: "Tells when an RDB file was last written.",
			Tips:    []string{"nondeterministic_output"},
		},
		{
			Name: "latency", Arity: -2, Since: "2.8.13",
			Summary: "Inspects how long things take.",
			Subcommands: []Spec{
				{
					Name: "latency|doctor", Arity: 2, Since: "2.8.13", Flags: Admin | NoScript | Loading | Stale,
					Summary: "Sums up the latency spikes in words.",
					Tips:    []string{"nondeterministic_output", "request_policy:all_nodes", "response_policy:special"},
				},
				{
					Name: "latency|graph", Arity: 3, Since: "2.8.13", Flags: Admin | NoScript | Loading | Stale,
					Summary: "Draws the spikes of an event.",
					Syntax:  "event",
					Tips:    []string{"nondeterministic_output", "request_policy:all_nodes", "response_policy:special"},
				},
				{
					Name: "latency|help", Arity: 2, Since: "2.8.13", Flags: Loading | Stale,
					Summary: "Lists the subcommands.",
				},
				{
					Name: "latency|histogram", Arity: -2, Since: "7.0.0", Flags: Admin | NoScript | Loading | Stale,
					Summary: "Gives the spread of commands' running times.",
					Syntax:  "[command]...",
					Tips:    []string{"nondeterministic_output", "request_policy:all_nodes", "response_policy:special"},
				},
				{
					Name: "latency|history", Arity: 3, Since: "2.8.13", Flags: Admin | NoScript | Loading | Stale,
					Summary: "Lists the spikes of an event.",
					Syntax:  "event",
					Tips:    []string{"nondeterministic_output", "request_policy:all_nodes", "response_policy:special"},
				},
				{
					Name: "latency|latest", Arity: 2, Since: "2.8.13", Flags: Admin | NoScript | Loading | Stale,
					Summary: "Gives the last spike of each event.",
					Tips:    []string{"nondeterministic_output", "request_policy:all_nodes", "response_policy:special"},
				},
				{
					Name: "latency|reset", Arity: -2, Since: "2.8.13", Flags: Admin | NoScript | Loading | Stale,
					Summary: "Forgets spikes.",
					Syntax:  "[event]...",
					Tips:    []string{"request_policy:all_nodes", "response_policy:agg_sum"},
				},
			},
		},
		{
			Name: "lolwut", Arity: -1, Since: "5.0.0", Flags: ReadOnly | Fast,
			Summary: "Would draw a picture, which is not built.",
			Syntax:  "[VERSION version:integer]",
		},
		{
			Name: "memory", Arity: -2, Since: "4.0.0",
			Summary: "Inspects memory.",
			Subcommands: []Spec{
				{
					Name: "memory|doctor", Arity: 2, Since: "4.0.0",
					Summary: "Sums up memory use in words.",
					Tips:    []string{"nondeterministic_output", "request_policy:all_shards", "response_policy:special"},
				},
				{
					Name: "memory|help", Arity: 2, Since: "4.0.0", Flags: Loading | Stale,
					Summary: "Lists the subcommands.",
				},
				{
					Name: "memory|malloc-stats", Arity: 2, Since: "4.0.0",
					Summary: "Would report on a C allocator.",
					Tips:    []string{"nondeterministic_output", "request_policy:all_shards", "response_policy:special"},
				},
				{
					Name: "memory|purge", Arity: 2, Since: "4.0.0",
					Summary: "Hands unused memory back to the system.",
					Tips:    []string{"request_policy:all_shards", "response_policy:all_succeeded"},
				},
				{
					Name: "memory|stats", Arity: 2, Since: "4.0.0",
					Summary: "Breaks down memory use.",
					Tips:    []string{"nondeterministic_output", "request_policy:all_shards", "response_policy:special"},
				},
				{
					Name: "memory|usage", Arity: -3, Since: "4.0.0", Flags: ReadOnly,
					Summary: "Estimates the bytes that a key takes up.",
					Syntax:  "key [SAMPLES count:integer]",
					Keys:    []KeySpec{{Flags: RO, Index: 2}},
				},
			},
		},
		{
			Name: "module", Arity: -2, Since: "4.0.0",
			Summary: "Manages modules, of which a node has none.",
			Subcommands: []Spec{
				{Name: "module|help", Arity: 2, Since: "5.0.0", Flags: Loading | Stale, Summary: "Lists the subcommands."},
				{
					Name: "module|list", Arity: 2, Since: "4.0.0", Flags: Admin | NoScript,
					Summary: "Lists the modules that are loaded.",
					Tips:    []string{"nondeterministic_output_order"},
				},
				{
					Name: "module|load", Arity: -3, Since: "4.0.0", Flags: Admin | NoScript | NoAsyncLoading,
					Summary: "Fails, as a node cannot load a module.",
					Syntax:  "path [arg]...",
				},
				{
					Name: "module|loadex", Arity: -3, Since: "7.0.0", Flags: Admin | NoScript | NoAsyncLoading,
					Summary: "Fails, as MODULE LOAD does.",
					Syntax:  "path [CONFIG name value]... [ARGS args...]",
				},
				{
					Name: "module|unload", Arity: 3, Since: "4.0.0", Flags: Admin | NoScript | NoAsyncLoading,
					Summary: "Fails, as no module is loaded.",
					Syntax:  "name",
				},
			},
		},
		{
			Name: "monitor", Arity: 1, Since: "1.0.0", Flags: Admin | NoScript | Loading | Stale,
			Summary: "Streams the commands that the server runs.",
		},
		{
			Name: "psync", Arity: -3, Since: "2.8.0", Flags: NoAsyncLoading | Admin | NoMulti | NoScript,
			Summary: "Asks for the replication stream from an offset.",
			Syntax:  "replicationid offset:integer",
		},
		{
			Name: "replconf", Arity: -1, Since: "3.0.0", Flags: Admin | NoScript | Loading | Stale | AllowBusy,
			Summary: "Carries settings and acknowledgements between replica and primary.",
		},
		{
			Name: "replicaof", Arity: 3, Since: "5.0.0", Flags: NoAsyncLoading | Admin | NoScript | Stale,
			Summary: "Follows a primary, or stops following, outside cluster mode.",
			Syntax:  "(host port:integer | NO ONE)",
		},
		{
			Name: "restore-asking", Arity: -4, Since: "3.0.0", Flags: Write | DenyOOM | Asking, Categories: CatKeyspace | CatDangerous,
			Summary: "RESTORE into a slot that is being imported.",
			Syntax:  "key ttl:integer serialized-value [REPLACE] [ABSTTL] [IDLETIME seconds:integer] [FREQ frequency:integer]",
			Keys:    []KeySpec{{Flags: OW | Update, Index: 1}},
		},
		{
			Name: "role", Arity: 1, Since: "2.8.12", Flags: NoScript | Loading | Stale | Fast, Categories: CatAdmin | CatDangerous,
			Summary: "Tells whether this is a primary or a replica, and how far along.",
		},
		{
			Name: "save", Arity: 1, Since: "1.0.0", Flags: NoAsyncLoading | Admin | NoScript | NoMulti,
			Summary: "Writes an RDB file, holding all clients meanwhile.",
		},
		{
			Name: "shutdown", Arity: -1, Since: "1.0.0", Flags: Admin | NoScript | Loading | Stale | NoMulti | AllowBusy,
			Summary: "Saves and stops.",
			Syntax:  "[[NOSAVE | SAVE] [NOW] [FORCE] [SAFE] [FAILOVER] | ABORT]",
		},
		{
			Name: "slaveof", Arity: 3, Since: "1.0.0", Flags: NoAsyncLoading | Admin | NoScript | Stale,
			Summary: "The old name of REPLICAOF.",
			Syntax:  "(host port:integer | NO ONE)",
		},
		{
			Name: "slowlog", Arity: -2, Since: "2.2.12",
			Summary: "Inspects slow commands.",
			Subcommands: []Spec{
				{
					Name: "slowlog|get", Arity: -2, Since: "2.2.12", Flags: Admin | Loading | Stale,
					Summary: "Lists the latest slow commands.",
					Syntax:  "[count:integer]",
					Tips:    []string{"request_policy:all_nodes", "nondeterministic_output"},
				},
				{
					Name: "slowlog|help", Arity: 2, Since: "6.2.0", Flags: Loading | Stale,
					Summary: "Lists the subcommands.",
				},
				{
					Name: "slowlog|len", Arity: 2, Since: "2.2.12", Flags: Admin | Loading | Stale,
					Summary: "Counts the logged commands.",
					Tips:    []string{"request_policy:all_nodes", "response_policy:agg_sum", "nondeterministic_output"},
				},
				{
					Name: "slowlog|reset", Arity: 2, Since: "2.2.12", Flags: Admin | Loading | Stale,
					Summary: "Empties the log.",
					Tips:    []string{"request_policy:all_nodes", "response_policy:all_succeeded"},
				},
			},
		},
		{
			Name: "swapdb", Arity: 3, Since: "4.0.0", Flags: Write | Fast, Categories: CatKeyspace | CatDangerous,
			Summary: "Exchanges two databases, outside cluster mode.",
			Syntax:  "index1:integer index2:integer",
		},
		{
			Name: "sync", Arity: 1, Since: "1.0.0", Flags: NoAsyncLoading | Admin | NoMulti | NoScript,
			Summary: "Asks for all data and then the replication stream.",
		},
		{
			Name: "time", Arity: 1, Since: "2.6.0", Flags: Loading | Stale | Fast,
			Summary: "Tells the server's time.",
			Tips:    []string{"nondeterministic_output"},
		},
	}
}
