package command

func genericSpecs() []Spec {
	return []Spec{
		{
			Name: "copy", Arity: -3, Since: "6.2.0", Flags: Write | DenyOOM, Categories: CatKeyspace,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}, {Flags: OW | Update, Index: 2}},
		},
		{
			Name: "del", Arity: -2, Since: "1.0.0", Flags: Write, Categories: CatKeyspace,
			Keys: []KeySpec{{Flags: RM | Delete, Index: 1, Last: -1}},
			Tips: []string{"request_policy:multi_shard", "response_policy:agg_sum"},
		},
		{
			Name: "dump", Arity: 2, Since: "2.6.0", Flags: ReadOnly, Categories: CatKeyspace,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
			Tips: []string{"nondeterministic_output"},
		},
		{
			Name: "exists", Arity: -2, Since: "1.0.0", Flags: ReadOnly | Fast, Categories: CatKeyspace,
			Keys: []KeySpec{{Flags: RO, Index: 1, Last: -1}},
			Tips: []string{"request_policy:multi_shard", "response_policy:agg_sum"},
		},
		{
			Name: "expire", Arity: -3, Since: "1.0.0", Flags: Write | Fast, Categories: CatKeyspace,
			Keys: []KeySpec{{Flags: RW | Update, Index: 1}},
		},
		{
			Name: "expireat", Arity: -3, Since: "1.2.0", Flags: Write | Fast, Categories: CatKeyspace,
			Keys: []KeySpec{{Flags: RW | Update, Index: 1}},
		},
		{
			Name: "expiretime", Arity: 2, Since: "7.0.0", Flags: ReadOnly | Fast, Categories: CatKeyspace,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "keys", Arity: 2, Since: "1.0.0", Flags: ReadOnly, Categories: CatKeyspace | CatDangerous,
			Tips: []string{"request_policy:all_shards", "nondeterministic_output_order"},
		},
		{
			Name: "migrate", Arity: -6, Since: "2.6.0", Flags: Write, Categories: CatKeyspace | CatDangerous,
			Keys: []KeySpec{{Flags: RW | Access | Delete, Index: 3}, {Flags: RW | Access | Delete | Incomplete, Index: -2, Keyword: "KEYS", Last: -1}}, findKeys: migrateKeys,
			Tips: []string{"nondeterministic_output"},
		},
		{
			Name: "move", Arity: 3, Since: "1.0.0", Flags: Write | Fast, Categories: CatKeyspace,
			Keys: []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		},
		{
			Name: "object", Arity: -2, Since: "2.2.3",
			Subcommands: []Spec{
				{
					Name: "object|encoding", Arity: 3, Since: "2.2.3", Flags: ReadOnly, Categories: CatKeyspace,
					Keys: []KeySpec{{Flags: RO, Index: 2}},
					Tips: []string{"nondeterministic_output"},
				},
				{
					Name: "object|freq", Arity: 3, Since: "4.0.0", Flags: ReadOnly, Categories: CatKeyspace,
					Keys: []KeySpec{{Flags: RO, Index: 2}},
					Tips: []string{"nondeterministic_output"},
				},
				{
					Name: "object|help", Arity: 2, Since: "6.2.0", Flags: Loading | Stale, Categories: CatKeyspace,
				},
				{
					Name: "object|idletime", Arity: 3, Since: "2.2.3", Flags: ReadOnly, Categories: CatKeyspace,
					Keys: []KeySpec{{Flags: RO, Index: 2}},
					Tips: []string{"nondeterministic_output"},
				},
				{
					Name: "object|refcount", Arity: 3, Since: "2.2.3", Flags: ReadOnly, Categories: CatKeyspace,
					Keys: []KeySpec{{Flags: RO, Index: 2}},
					Tips: []string{"nondeterministic_output"},
				},
			},
		},
		{
			Name: "persist", Arity: 2, Since: "2.2.0", Flags: Write | Fast, Categories: CatKeyspace,
			Keys: []KeySpec{{Flags: RW | Update, Index: 1}},
		},
		{
			Name: "pexpire", Arity: -3, Since: "2.6.0", Flags: Write | Fast, Categories: CatKeyspace,
			Keys: []KeySpec{{Flags: RW | Update, Index: 1}},
		},
		{
			Name: "pexpireat", Arity: -3, Since: "2.6.0", Flags: Write | Fast, Categories: CatKeyspace,
			Keys: []KeySpec{{Flags: RW | Update, Index: 1}},
		},
		{
			Name: "pexpiretime", Arity: 2, Since: "7.0.0", Flags: ReadOnly | Fast, Categories: CatKeyspace,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "pttl", Arity: 2, Since: "2.6.0", Flags: ReadOnly | Fast, Categories: CatKeyspace,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
			Tips: []string{"nondeterministic_output"},
		},
		{
			Name: "randomkey", Arity: 1, Since: "1.0.0", Flags: ReadOnly | TouchesArbitraryKeys, Categories: CatKeyspace,
			Tips: []string{"request_policy:all_shards", "response_policy:special", "nondeterministic_output"},
		},
		{
			Name: "rename", Arity: 3, Since: "1.0.0", Flags: Write, Categories: CatKeyspace,
			Keys: []KeySpec{{Flags: RW | Access | Delete, Index: 1}, {Flags: OW | Update, Index: 2}},
		},
		{
			Name: "renamenx", Arity: 3, Since: "1.0.0", Flags: Write | Fast, Categories: CatKeyspace,
			Keys: []KeySpec{{Flags: RW | Access | Delete, Index: 1}, {Flags: OW | Insert, Index: 2}},
		},
		{
			Name: "restore", Arity: -4, Since: "2.6.0", Flags: Write | DenyOOM, Categories: CatKeyspace | CatDangerous,
			Keys: []KeySpec{{Flags: OW | Update, Index: 1}},
		},
		{
			Name: "scan", Arity: -2, Since: "2.8.0", Flags: ReadOnly | TouchesArbitraryKeys, Categories: CatKeyspace,
			Tips: []string{"nondeterministic_output", "request_policy:special", "response_policy:special"},
		},
		{
			Name: "sort", Arity: -2, Since: "1.0.0", Flags: Write | DenyOOM, Categories: CatSet | CatSortedSet | CatList | CatDangerous,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}, {Flags: RO | Access}, {Flags: OW | Update}}, findKeys: sortKeys,
		},
		{
			Name: "sort_ro", Arity: -2, Since: "7.0.0", Flags: ReadOnly, Categories: CatSet | CatSortedSet | CatList | CatDangerous,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}, {Flags: RO | Access}}, findKeys: sourceKey,
		},
		{
			Name: "touch", Arity: -2, Since: "3.2.1", Flags: ReadOnly | Fast, Categories: CatKeyspace,
			Keys: []KeySpec{{Flags: RO, Index: 1, Last: -1}},
			Tips: []string{"request_policy:multi_shard", "response_policy:agg_sum"},
		},
		{
			Name: "ttl", Arity: 2, Since: "1.0.0", Flags: ReadOnly | Fast, Categories: CatKeyspace,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
			Tips: []string{"nondeterministic_output"},
		},
		{
			Name: "type", Arity: 2, Since: "1.0.0", Flags: ReadOnly | Fast, Categories: CatKeyspace,
			Keys: []KeySpec{{Flags: RO, Index: 1}},
		},
		{
			Name: "unlink", Arity: -2, Since: "4.0.0", Flags: Write | Fast, Categories: CatKeyspace,
			Keys: []KeySpec{{Flags: RM | Delete, Index: 1, Last: -1}},
			Tips: []string{"request_policy:multi_shard", "response_policy:agg_sum"},
		},
		{
			Name: "wait", Arity: 3, Since: "3.0.0", Flags: Blocking, Categories: CatConnection,
			Tips: []string{"request_policy:all_shards", "response_policy:agg_min"},
		},
		{
			Name: "waitaof", Arity: 4, Since: "7.2.0", Flags: Blocking, Categories: CatConnection,
			Tips: []string{"request_policy:all_shards", "response_policy:agg_min"},
		},
	}
}
