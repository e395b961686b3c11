package command

func clusterSpecs() []Spec {
	return []Spec{
		{
			Name: "asking", Arity: 1, Since: "3.0.0", Flags: Fast, Categories: CatConnection,
			Summary: "Lets the next command use a slot that is being imported.",
		},
		{
			Name: "cluster", Arity: -2, Since: "3.0.0",
			Summary: "Inspects and shapes the cluster.",
			Subcommands: append([]Spec{
				{
					Name: "cluster|addslots", Arity: -3, Since: "3.0.0", Flags: NoAsyncLoading | Admin | Stale,
					Summary: "Claims slots that nobody serves.",
					Syntax:  "slot:integer...",
				},
				{
					Name: "cluster|addslotsrange", Arity: -4, Since: "7.0.0", Flags: NoAsyncLoading | Admin | Stale,
					Summary: "Claims ranges of slots that nobody serves.",
					Syntax:  "(start-slot:integer end-slot:integer)...",
				},
				{
					Name: "cluster|bumpepoch", Arity: 2, Since: "3.0.0", Flags: NoAsyncLoading | Admin | Stale,
					Summary: "Takes a new configEpoch without a vote, unless it has the greatest.",
					Tips:    []string{"nondeterministic_output"},
				},
				{
					Name: "cluster|count-failure-reports", Arity: 3, Since: "3.0.0", Flags: Admin | Stale,
					Summary: "Counts the live reports that a node is failing.",
					Syntax:  "node-id",
					Tips:    []string{"nondeterministic_output"},
				},
				{
					Name: "cluster|countkeysinslot", Arity: 3, Since: "3.0.0", Flags: Stale,
					Summary: "Counts this node's keys in a slot.",
					Syntax:  "slot:integer",
				},
				{
					Name: "cluster|delslots", Arity: -3, Since: "3.0.0", Flags: NoAsyncLoading | Admin | Stale,
					Summary: "Forgets who serves these slots.",
					Syntax:  "slot:integer...",
				},
				{
					Name: "cluster|delslotsrange", Arity: -4, Since: "7.0.0", Flags: NoAsyncLoading | Admin | Stale,
					Summary: "Forgets who serves these ranges of slots.",
					Syntax:  "(start-slot:integer end-slot:integer)...",
				},
				{
					Name: "cluster|failover", Arity: -2, Since: "3.0.0", Flags: NoAsyncLoading | Admin | Stale,
					Summary: "Has this replica take over from its primary.",
					Syntax:  "[FORCE | TAKEOVER]",
				},
				{
					Name: "cluster|flushslots", Arity: 2, Since: "3.0.0", Flags: NoAsyncLoading | Admin | Stale,
					Summary: "Gives up all of this node's slots.",
				},
				{
					Name: "cluster|forget", Arity: 3, Since: "3.0.0", Flags: NoAsyncLoading | Admin | Stale,
					Summary: "Drops a node from the table, and bans it for a while.",
					Syntax:  "node-id",
				},
				{
					Name: "cluster|getkeysinslot", Arity: 4, Since: "3.0.0", Flags: Stale,
					Summary: "Lists some of this node's keys in a slot.",
					Syntax:  "slot:integer count:integer",
					Tips:    []string{"nondeterministic_output"},
				},
				{
					Name: "cluster|help", Arity: 2, Since: "5.0.0", Flags: Loading | Stale,
					Summary: "Lists the subcommands.",
				},
				{
					Name: "cluster|info", Arity: 2, Since: "3.0.0", Flags: Loading | Stale,
					Summary: "Reports the cluster's state as this node sees it.",
					Tips:    []string{"nondeterministic_output"},
				},
				{
					Name: "cluster|keyslot", Arity: 3, Since: "3.0.0", Flags: Stale,
					Summary: "Gives the slot of a key.",
					Syntax:  "key",
				},
				{
					Name: "cluster|links", Arity: 2, Since: "7.0.0", Flags: Stale,
					Summary: "Lists the bus links to and from other nodes.",
					Tips:    []string{"nondeterministic_output"},
				},
				{
					Name: "cluster|meet", Arity: -4, Since: "3.0.0", Flags: NoAsyncLoading | Admin | Stale,
					Summary: "Introduces this node to another.",
					Syntax:  "ip port:integer [cluster-bus-port:integer]",
				},
				{
					Name: "cluster|myid", Arity: 2, Since: "3.0.0", Flags: Loading | Stale,
					Summary: "Gives this node's ID.",
				},
				{
					Name: "cluster|myshardid", Arity: 2, Since: "7.2.0", Flags: Loading | Stale,
					Summary: "Gives the ID of this node's shard.",
					Tips:    []string{"nondeterministic_output"},
				},
				{
					Name: "cluster|nodes", Arity: 2, Since: "3.0.0", Flags: Loading | Stale,
					Summary: "Lists every known node, a line each.",
					Tips:    []string{"nondeterministic_output"},
				},
				{
					Name: "cluster|replicas", Arity: 3, Since: "5.0.0", Flags: Admin | Stale,
					Summary: "Lists the replicas of a primary.",
					Syntax:  "node-id",
					Tips:    []string{"nondeterministic_output"},
				},
				{
					Name: "cluster|replicate", Arity: 3, Since: "3.0.0", Flags: NoAsyncLoading | Admin | Stale,
					Summary: "Makes this node a replica of a primary.",
					Syntax:  "node-id",
				},
				{
					Name: "cluster|reset", Arity: -2, Since: "3.0.0", Flags: Admin | Stale | NoScript,
					Summary: "Makes this node leave its cluster.",
					Syntax:  "[HARD | SOFT]",
				},
				{
					Name: "cluster|saveconfig", Arity: 2, Since: "3.0.0", Flags: NoAsyncLoading | Admin | Stale,
					Summary: "Writes the node table to disk now.",
				},
				{
					Name: "cluster|set-config-epoch", Arity: 3, Since: "3.0.0", Flags: NoAsyncLoading | Admin | Stale,
					Summary: "Gives a new node its first configEpoch.",
					Syntax:  "config-epoch:integer",
				},
				{
					Name: "cluster|setslot", Arity: -4, Since: "3.0.0", Flags: NoAsyncLoading | Admin | Stale | MayReplicate,
					Summary: "Opens, closes or hands over a slot.",
					Syntax:  "slot:integer (IMPORTING node-id | MIGRATING node-id | NODE node-id | STABLE) [TIMEOUT timeout:integer]",
				},
				{
					Name: "cluster|shards", Arity: 2, Since: "7.0.0", Flags: Loading | Stale,
					Summary: "Lists each shard with its slots and nodes.",
					Tips:    []string{"nondeterministic_output"},
				},
				{
					Name: "cluster|slaves", Arity: 3, Since: "3.0.0", Flags: Admin | Stale,
					Summary: "The old name of CLUSTER REPLICAS.",
					Syntax:  "node-id",
					Tips:    []string{"nondeterministic_output"},
				},
				{
					Name: "cluster|slot-stats", Arity: -4, Since: "8.0.0", Flags: Stale | Loading,
					Summary: "Reports how much each slot is used.",
					Syntax:  "(SLOTSRANGE start-slot:integer end-slot:integer | ORDERBY metric [LIMIT limit:integer] [ASC | DESC])",
					Tips:    []string{"nondeterministic_output", "request_policy:all_shards"},
				},
				{
					Name: "cluster|slots", Arity: 2, Since: "3.0.0", Flags: Loading | Stale,
					Summary: "Lists each range of slots with the nodes that serve it.",
					Tips:    []string{"nondeterministic_output"},
				},
			}, migrationSpecs()...),
		},
		{
			Name: "clusterscan", Arity: -2, Since: "9.1.0", Flags: ReadOnly | TouchesArbitraryKeys, Categories: CatKeyspace,
			Summary: "Walks the keys of the whole cluster, with a cursor that is routed as a key is.",
			Syntax:  "cursor [MATCH match-pattern:pattern] [COUNT count:integer] [TYPE type] [SLOT slot:integer]",
			Keys:    []KeySpec{{Flags: NotKey, Index: 1}},
			Tips:    []string{"nondeterministic_output", "request_policy:special", "response_policy:special"},
		},
		{
			Name: "readonly", Arity: 1, Since: "3.0.0", Flags: Fast | Loading | Stale, Categories: CatConnection,
			Summary: "Lets this connection read from a replica.",
		},
		{
			Name: "readwrite", Arity: 1, Since: "3.0.0", Flags: Fast | Loading | Stale, Categories: CatConnection,
			Summary: "Ends READONLY.",
		},
	}
}
