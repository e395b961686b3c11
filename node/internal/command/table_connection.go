package command

func connectionSpecs() []Spec {
	return []Spec{
		{
			Name: "auth", Arity: -2, Since: "1.0.0", Flags: NoScript | Loading | Stale | Fast | NoAuth | AllowBusy, Categories: CatConnection,
		},
		{
			Name: "client", Arity: -2, Since: "2.4.0",
			Subcommands: []Spec{
				{
					Name: "client|caching", Arity: 3, Since: "6.0.0", Flags: NoScript | Loading | Stale, Categories: CatConnection,
				},
				{
					Name: "client|capa", Arity: -3, Since: "8.0.0", Flags: NoScript | Loading | Stale, Categories: CatConnection,
				},
				{
					Name: "client|getname", Arity: 2, Since: "2.6.9", Flags: NoScript | Loading | Stale, Categories: CatConnection,
				},
				{
					Name: "client|getredir", Arity: 2, Since: "6.0.0", Flags: NoScript | Loading | Stale, Categories: CatConnection,
				},
				{
					Name: "client|help", Arity: 2, Since: "5.0.0", Flags: Loading | Stale, Categories: CatConnection,
				},
				{
					Name: "client|id", Arity: 2, Since: "5.0.0", Flags: NoScript | Loading | Stale, Categories: CatConnection,
				},
				{
					Name: "client|info", Arity: 2, Since: "6.2.0", Flags: NoScript | Loading | Stale, Categories: CatConnection,
					Tips: []string{"nondeterministic_output"},
				},
				{
					Name: "client|kill", Arity: -3, Since: "2.4.0", Flags: Admin | NoScript | Loading | Stale, Categories: CatConnection,
				},
				{
					Name: "client|list", Arity: -2, Since: "2.4.0", Flags: Admin | NoScript | Loading | Stale, Categories: CatConnection,
					Tips: []string{"nondeterministic_output"},
				},
				{
					Name: "client|no-evict", Arity: 3, Since: "7.0.0", Flags: Admin | NoScript | Loading | Stale, Categories: CatConnection,
				},
				{
					Name: "client|no-touch", Arity: 3, Since: "7.2.0", Flags: NoScript | Loading | Stale, Categories: CatConnection,
				},
				{
					Name: "client|pause", Arity: -3, Since: "3.0.0", Flags: Admin | NoScript | Loading | Stale, Categories: CatConnection,
				},
				{
					Name: "client|reply", Arity: 3, Since: "3.2.0", Flags: NoScript | Loading | Stale, Categories: CatConnection,
				},
				{
					Name: "client|setinfo", Arity: 4, Since: "7.2.0", Flags: NoScript | Loading | Stale, Categories: CatConnection,
					Tips: []string{"request_policy:all_nodes", "response_policy:all_succeeded"},
				},
				{
					Name: "client|setname", Arity: 3, Since: "2.6.9", Flags: NoScript | Loading | Stale, Categories: CatConnection,
					Tips: []string{"request_policy:all_nodes", "response_policy:all_succeeded"},
				},
				{
					Name: "client|tracking", Arity: -3, Since: "6.0.0", Flags: NoScript | Loading | Stale, Categories: CatConnection,
				},
				{
					Name: "client|trackinginfo", Arity: 2, Since: "6.2.0", Flags: NoScript | Loading | Stale, Categories: CatConnection,
				},
				{
					Name: "client|unblock", Arity: -3, Since: "5.0.0", Flags: Admin | NoScript | Loading | Stale, Categories: CatConnection,
				},
				{
					Name: "client|unpause", Arity: 2, Since: "6.2.0", Flags: Admin | NoScript | Loading | Stale, Categories: CatConnection,
				},
			},
		},
		{
			Name: "echo", Arity: 2, Since: "1.0.0", Flags: Loading | Stale | Fast, Categories: CatConnection,
		},
		{
			Name: "hello", Arity: -1, Since: "6.0.0", Flags: NoScript | Loading | Stale | Fast | NoAuth | AllowBusy, Categories: CatConnection,
		},
		{
			Name: "ping", Arity: -1, Since: "1.0.0", Flags: Fast, Categories: CatConnection,
			Tips: []string{"request_policy:all_shards", "response_policy:all_succeeded"},
		},
		{
			Name: "quit", Arity: -1, Since: "1.0.0", Flags: AllowBusy | NoScript | Loading | Stale | Fast | NoAuth, Categories: CatConnection,
		},
		{
			Name: "reset", Arity: 1, Since: "6.2.0", Flags: NoScript | Loading | Stale | Fast | NoAuth | AllowBusy, Categories: CatConnection,
		},
		{
			Name: "select", Arity: 2, Since: "1.0.0", Flags: Loading | Stale | Fast, Categories: CatConnection,
		},
	}
}
