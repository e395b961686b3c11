package command

func scriptingSpecs() []Spec {
	return []Spec{
		{
			Name: "eval", Arity: -3, Since: "2.6.0", Flags: NoScript | SkipMonitor | MayReplicate | NoMandatoryKeys | Stale, Categories: CatScripting,
			Keys: []KeySpec{{Flags: RW | Access | Update, Index: 2, Counted: true}},
		},
		{
			Name: "eval_ro", Arity: -3, Since: "7.0.0", Flags: NoScript | SkipMonitor | NoMandatoryKeys | Stale | ReadOnly, Categories: CatScripting,
			Keys: []KeySpec{{Flags: RO | Access, Index: 2, Counted: true}},
		},
		{
			Name: "evalsha", Arity: -3, Since: "2.6.0", Flags: NoScript | SkipMonitor | MayReplicate | NoMandatoryKeys | Stale, Categories: CatScripting,
			Keys: []KeySpec{{Flags: RW | Access | Update, Index: 2, Counted: true}},
		},
		{
			Name: "evalsha_ro", Arity: -3, Since: "7.0.0", Flags: NoScript | SkipMonitor | NoMandatoryKeys | Stale | ReadOnly, Categories: CatScripting,
			Keys: []KeySpec{{Flags: RO | Access, Index: 2, Counted: true}},
		},
		{
			Name: "fcall", Arity: -3, Since: "7.0.0", Flags: NoScript | SkipMonitor | MayReplicate | NoMandatoryKeys | Stale, Categories: CatScripting,
			Keys: []KeySpec{{Flags: RW | Access | Update, Index: 2, Counted: true}},
		},
		{
			Name: "fcall_ro", Arity: -3, Since: "7.0.0", Flags: NoScript | SkipMonitor | NoMandatoryKeys | Stale | ReadOnly, Categories: CatScripting,
			Keys: []KeySpec{{Flags: RO | Access, Index: 2, Counted: true}},
		},
		{
			Name: "function", Arity: -2, Since: "7.0.0",
			Subcommands: []Spec{
				{
					Name: "function|delete", Arity: 3, Since: "7.0.0", Flags: NoScript | Write, Categories: CatScripting,
					Tips: []string{"request_policy:all_shards", "response_policy:all_succeeded"},
				},
				{
					Name: "function|dump", Arity: 2, Since: "7.0.0", Flags: NoScript, Categories: CatScripting,
				},
				{
					Name: "function|flush", Arity: -2, Since: "7.0.0", Flags: NoScript | Write, Categories: CatScripting,
					Tips: []string{"request_policy:all_shards", "response_policy:all_succeeded"},
				},
				{
					Name: "function|help", Arity: 2, Since: "7.0.0", Flags: Loading | Stale, Categories: CatScripting,
				},
				{
					Name: "function|kill", Arity: 2, Since: "7.0.0", Flags: NoScript | AllowBusy, Categories: CatScripting,
					Tips: []string{"request_policy:all_shards", "response_policy:one_succeeded"},
				},
				{
					Name: "function|list", Arity: -2, Since: "7.0.0", Flags: NoScript, Categories: CatScripting,
					Tips: []string{"nondeterministic_output_order"},
				},
				{
					Name: "function|load", Arity: -3, Since: "7.0.0", Flags: NoScript | Write | DenyOOM, Categories: CatScripting,
					Tips: []string{"request_policy:all_shards", "response_policy:all_succeeded"},
				},
				{
					Name: "function|restore", Arity: -3, Since: "7.0.0", Flags: NoScript | Write | DenyOOM, Categories: CatScripting,
					Tips: []string{"request_policy:all_shards", "response_policy:all_succeeded"},
				},
				{
					Name: "function|stats", Arity: 2, Since: "7.0.0", Flags: NoScript | AllowBusy, Categories: CatScripting,
					Tips: []string{"nondeterministic_output", "request_policy:all_shards", "response_policy:special"},
				},
			},
		},
		{
			Name: "script", Arity: -2, Since: "2.6.0",
			Subcommands: []Spec{
				{
					Name: "script|debug", Arity: 3, Since: "3.2.0", Flags: NoScript, Categories: CatScripting,
				},
				{
					Name: "script|exists", Arity: -3, Since: "2.6.0", Flags: NoScript, Categories: CatScripting,
					Tips: []string{"request_policy:all_shards", "response_policy:agg_logical_and"},
				},
				{
					Name: "script|flush", Arity: -2, Since: "2.6.0", Flags: NoScript, Categories: CatScripting,
					Tips: []string{"request_policy:all_nodes", "response_policy:all_succeeded"},
				},
				{
					Name: "script|help", Arity: 2, Since: "5.0.0", Flags: Loading | Stale, Categories: CatScripting,
				},
				{
					Name: "script|kill", Arity: 2, Since: "2.6.0", Flags: NoScript | AllowBusy, Categories: CatScripting,
					Tips: []string{"request_policy:all_shards", "response_policy:one_succeeded"},
				},
				{
					Name: "script|load", Arity: 3, Since: "2.6.0", Flags: NoScript | Stale, Categories: CatScripting,
					Tips: []string{"request_policy:all_nodes", "response_policy:all_succeeded"},
				},
				{
					Name: "script|show", Arity: 3, Since: "8.0.0", Flags: NoScript, Categories: CatScripting,
				},
			},
		},
	}
}
