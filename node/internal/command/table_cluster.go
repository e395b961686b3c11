package command

func clusterSpecs() []Spec {
	return []Spec{
		{
			Name: "asking", Arity: 1, Since: "3.0.0", Flags: Fast, Categories: CatConnection,
		},
		{
			Name: "cluster", Arity: -2, Since: "3.0.0",
			Subcommands: []Spec{
				{
					Name: "cluster|addslots", Arity: -3, Since: "3.0.0", Flags: NoAsyncLoading | Admin | Stale,
				},
				{
					Name: "cluster|addslotsrange", Arity: -4, Since: "7.0.0", Flags: NoAsyncLoading | Admin | Stale,
				},
				{
					Name: "cluster|bumpepoch", Arity: 2, Since: "3.0.0", Flags: NoAsyncLoading | Admin | Stale,
					Tips: []string{"nondeterministic_output"},
				},
				{
					Name: "cluster|count-failure-reports", Arity: 3, Since: "3.0.0", Flags: Admin | Stale,
					Tips: []string{"nondeterministic_output"},
				},
				{
					Name: "cluster|countkeysinslot", Arity: 3, Since: "3.0.0", Flags: Stale,
				},
				{
					Name: "cluster|delslots", Arity: -3, Since: "3.0.0", Flags: NoAsyncLoading | Admin | Stale,
				},
				{
					Name: "cluster|delslotsrange", Arity: -4, Since: "7.0.0", Flags: NoAsyncLoading | Admin | Stale,
				},
				{
					Name: "cluster|failover", Arity: -2, Since: "3.0.0", Flags: NoAsyncLoading | Admin | Stale,
				},
				{
					Name: "cluster|flushslots", Arity: 2, Since: "3.0.0", Flags: NoAsyncLoading | Admin | Stale,
				},
				{
					Name: "cluster|forget", Arity: 3, Since: "3.0.0", Flags: NoAsyncLoading | Admin | Stale,
				},
				{
					Name: "cluster|getkeysinslot", Arity: 4, Since: "3.0.0", Flags: Stale,
					Tips: []string{"nondeterministic_output"},
				},
				{
					Name: "cluster|help", Arity: 2, Since: "5.0.0", Flags: Loading | Stale,
				},
				{
					Name: "cluster|info", Arity: 2, Since: "3.0.0", Flags: Loading | Stale,
					Tips: []string{"nondeterministic_output"},
				},
				{
					Name: "cluster|keyslot", Arity: 3, Since: "3.0.0", Flags: Stale,
				},
				{
					Name: "cluster|links", Arity: 2, Since: "7.0.0", Flags: Stale,
					Tips: []string{"nondeterministic_output"},
				},
				{
					Name: "cluster|meet", Arity: -4, Since: "3.0.0", Flags: NoAsyncLoading | Admin | Stale,
				},
				{
					Name: "cluster|myid", Arity: 2, Since: "3.0.0", Flags: Loading | Stale,
				},
				{
					Name: "cluster|myshardid", Arity: 2, Since: "7.2.0", Flags: Loading | Stale,
					Tips: []string{"nondeterministic_output"},
				},
				{
					Name: "cluster|nodes", Arity: 2, Since: "3.0.0", Flags: Loading | Stale,
					Tips: []string{"nondeterministic_output"},
				},
				{
					Name: "cluster|replicas", Arity: 3, Since: "5.0.0", Flags: Admin | Stale,
					Tips: []string{"nondeterministic_output"},
				},
				{
					Name: "cluster|replicate", Arity: 3, Since: "3.0.0", Flags: NoAsyncLoading | Admin | Stale,
				},
				{
					Name: "cluster|reset", Arity: -2, Since: "3.0.0", Flags: Admin | Stale | NoScript,
				},
				{
					Name: "cluster|saveconfig", Arity: 2, Since: "3.0.0", Flags: NoAsyncLoading | Admin | Stale,
				},
				{
					Name: "cluster|set-config-epoch", Arity: 3, Since: "3.0.0", Flags: NoAsyncLoading | Admin | Stale,
				},
				{
					Name: "cluster|setslot", Arity: -4, Since: "3.0.0", Flags: NoAsyncLoading | Admin | Stale | MayReplicate,
				},
				{
					Name: "cluster|shards", Arity: 2, Since: "7.0.0", Flags: Loading | Stale,
					Tips: []string{"nondeterministic_output"},
				},
				{
					Name: "cluster|slaves", Arity: 3, Since: "3.0.0", Flags: Admin | Stale,
					Tips: []string{"nondeterministic_output"},
				},
				{
					Name: "cluster|slot-stats", Arity: -4, Since: "8.0.0", Flags: Stale | Loading,
					Tips: []string{"nondeterministic_output", "request_policy:all_shards"},
				},
				{
					Name: "cluster|slots", Arity: 2, Since: "3.0.0", Flags: Loading | Stale,
					Tips: []string{"nondeterministic_output"},
				},
			},
		},
		{
			Name: "readonly", Arity: 1, Since: "3.0.0", Flags: Fast | Loading | Stale, Categories: CatConnection,
		},
		{
			Name: "readwrite", Arity: 1, Since: "3.0.0", Flags: Fast | Loading | Stale, Categories: CatConnection,
		},
	}
}
