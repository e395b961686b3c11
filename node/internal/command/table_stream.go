package command

func streamSpecs() []Spec {
	return []Spec{
		{
			Name: "xack", Arity: -4, Since: "5.0.0", Flags: Write | Fast, Categories: CatStream,
			Keys: []KeySpec{{Flags: RW | Update, Index: 1}},
		},
		{
			Name: "xadd", Arity: -5, Since: "5.0.0", Flags: Write | DenyOOM | Fast, Categories: CatStream,
			Keys: []KeySpec{{Flags: RW | Update, Index: 1}},
			Tips: []string{"nondeterministic_output"},
		},
		{
			Name: "xautoclaim", Arity: -6, Since: "6.2.0", Flags: Write | Fast, Categories: CatStream,
			Keys: []KeySpec{{Flags: RW | Delete, Index: 1}},
			Tips: []string{"nondeterministic_output"},
		},
		{
			Name: "xclaim", Arity: -6, Since: "5.0.0", Flags: Write | Fast, Categories: CatStream,
			Keys: []KeySpec{{Flags: RW | Update, Index: 1}},
			Tips: []string{"nondeterministic_output"},
		},
		{
			Name: "xdel", Arity: -3, Since: "5.0.0", Flags: Write | Fast, Categories: CatStream,
			Keys: []KeySpec{{Flags: RW | Delete, Index: 1}},
		},
		{
			Name: "xgroup", Arity: -2, Since: "5.0.0",
			Subcommands: []Spec{
				{
					Name: "xgroup|create", Arity: -5, Since: "5.0.0", Flags: Write | DenyOOM, Categories: CatStream,
					Keys: []KeySpec{{Flags: RW | Insert, Index: 2}},
				},
				{
					Name: "xgroup|createconsumer", Arity: 5, Since: "6.2.0", Flags: Write | DenyOOM, Categories: CatStream,
					Keys: []KeySpec{{Flags: RW | Insert, Index: 2}},
				},
				{
					Name: "xgroup|delconsumer", Arity: 5, Since: "5.0.0", Flags: Write, Categories: CatStream,
					Keys: []KeySpec{{Flags: RW | Delete, Index: 2}},
				},
				{
					Name: "xgroup|destroy", Arity: 4, Since: "5.0.0", Flags: Write, Categories: CatStream,
					Keys: []KeySpec{{Flags: RW | Delete, Index: 2}},
				},
				{
					Name: "xgroup|help", Arity: 2, Since: "5.0.0", Flags: Loading | Stale, Categories: CatStream,
				},
				{
					Name: "xgroup|setid", Arity: -5, Since: "5.0.0", Flags: Write, Categories: CatStream,
					Keys: []KeySpec{{Flags: RW | Update, Index: 2}},
				},
			},
		},
		{
			Name: "xinfo", Arity: -2, Since: "5.0.0",
			Subcommands: []Spec{
				{
					Name: "xinfo|consumers", Arity: 4, Since: "5.0.0", Flags: ReadOnly, Categories: CatStream,
					Keys: []KeySpec{{Flags: RO | Access, Index: 2}},
					Tips: []string{"nondeterministic_output"},
				},
				{
					Name: "xinfo|groups", Arity: 3, Since: "5.0.0", Flags: ReadOnly, Categories: CatStream,
					Keys: []KeySpec{{Flags: RO | Access, Index: 2}},
				},
				{
					Name: "xinfo|help", Arity: 2, Since: "5.0.0", Flags: Loading | Stale, Categories: CatStream,
				},
				{
					Name: "xinfo|stream", Arity: -3, Since: "5.0.0", Flags: ReadOnly, Categories: CatStream,
					Keys: []KeySpec{{Flags: RO | Access, Index: 2}},
				},
			},
		},
		{
			Name: "xlen", Arity: 2, Since: "5.0.0", Flags: ReadOnly | Fast, Categories: CatStream,
			Keys: []KeySpec{{Flags: RO, Index: 1}},
		},
		{
			Name: "xpending", Arity: -3, Since: "5.0.0", Flags: ReadOnly, Categories: CatStream,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
			Tips: []string{"nondeterministic_output"},
		},
		{
			Name: "xrange", Arity: -4, Since: "5.0.0", Flags: ReadOnly, Categories: CatStream,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "xread", Arity: -4, Since: "5.0.0", Flags: Blocking | ReadOnly, Categories: CatStream,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1, Keyword: "STREAMS", Last: -1, Limit: 2}},
		},
		{
			Name: "xreadgroup", Arity: -7, Since: "5.0.0", Flags: Blocking | Write, Categories: CatStream,
			Keys: []KeySpec{{Flags: RO | Access, Index: 4, Keyword: "STREAMS", Last: -1, Limit: 2}},
		},
		{
			Name: "xrevrange", Arity: -4, Since: "5.0.0", Flags: ReadOnly, Categories: CatStream,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "xsetid", Arity: -3, Since: "5.0.0", Flags: Write | DenyOOM | Fast, Categories: CatStream,
			Keys: []KeySpec{{Flags: RW | Update, Index: 1}},
		},
		{
			Name: "xtrim", Arity: -4, Since: "5.0.0", Flags: Write, Categories: CatStream,
			Keys: []KeySpec{{Flags: RW | Delete, Index: 1}},
			Tips: []string{"nondeterministic_output"},
		},
	}
}
