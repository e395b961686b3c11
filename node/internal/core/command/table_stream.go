package command

func streamSpecs() []Spec {
	return []Spec{
		{
			Name: "xack", Arity: -4, Since: "5.0.0", Flags: Write | Fast, Categories: CatStream,
			Summary: "Marks entries as dealt with by a group.",
			Syntax:  "key group id...",
			Keys:    []KeySpec{{Flags: RW | Update, Index: 1}},
		},
		{
			Name: "xadd", Arity: -5, Since: "5.0.0", Flags: Write | DenyOOM | Fast, Categories: CatStream,
			Summary: "Puts an entry at the end of a stream.",
			Syntax:  "key [NOMKSTREAM] [KEEPREF | DELREF | ACKED] [IDMPAUTO pid | IDMP pid iid] [(MAXLEN | MINID) [= | ~] threshold [LIMIT count:integer]] (* | id) (field value)...",
			Keys:    []KeySpec{{Flags: RW | Update, Index: 1}},
			Tips:    []string{"nondeterministic_output"},
		},
		{
			Name: "xautoclaim", Arity: -6, Since: "6.2.0", Flags: Write | Fast, Categories: CatStream,
			Summary: "Finds pending entries that have lain idle, and takes them over.",
			Syntax:  "key group consumer min-idle-time start [COUNT count:integer] [JUSTID]",
			Keys:    []KeySpec{{Flags: RW | Delete, Index: 1}},
			Tips:    []string{"nondeterministic_output"},
		},
		{
			Name: "xclaim", Arity: -6, Since: "5.0.0", Flags: Write | Fast, Categories: CatStream,
			Summary: "Takes over the named pending entries.",
			Syntax:  "key group consumer min-idle-time id... [IDLE ms:integer] [TIME unix-time-milliseconds:unix-time] [RETRYCOUNT count:integer] [FORCE] [JUSTID] [LASTID lastid]",
			Keys:    []KeySpec{{Flags: RW | Update, Index: 1}},
			Tips:    []string{"nondeterministic_output"},
		},
		{
			Name: "xdel", Arity: -3, Since: "5.0.0", Flags: Write | Fast, Categories: CatStream,
			Summary: "Removes entries by ID.",
			Syntax:  "key id...",
			Keys:    []KeySpec{{Flags: RW | Delete, Index: 1}},
		},
		{
			Name: "xgroup", Arity: -2, Since: "5.0.0",
			Summary: "Manages consumer groups.",
			Subcommands: []Spec{
				{
					Name: "xgroup|create", Arity: -5, Since: "5.0.0", Flags: Write | DenyOOM, Categories: CatStream,
					Summary: "Adds a group.",
					Syntax:  "key group (id | $) [MKSTREAM] [ENTRIESREAD entries-read:integer]",
					Keys:    []KeySpec{{Flags: RW | Insert, Index: 2}},
				},
				{
					Name: "xgroup|createconsumer", Arity: 5, Since: "6.2.0", Flags: Write | DenyOOM, Categories: CatStream,
					Summary: "Adds a consumer to a group.",
					Syntax:  "key group consumer",
					Keys:    []KeySpec{{Flags: RW | Insert, Index: 2}},
				},
				{
					Name: "xgroup|delconsumer", Arity: 5, Since: "5.0.0", Flags: Write, Categories: CatStream,
					Summary: "Removes a consumer with its pending entries.",
					Syntax:  "key group consumer",
					Keys:    []KeySpec{{Flags: RW | Delete, Index: 2}},
				},
				{
					Name: "xgroup|destroy", Arity: 4, Since: "5.0.0", Flags: Write, Categories: CatStream,
					Summary: "Removes a group.",
					Syntax:  "key group",
					Keys:    []KeySpec{{Flags: RW | Delete, Index: 2}},
				},
				{
					Name: "xgroup|help", Arity: 2, Since: "5.0.0", Flags: Loading | Stale, Categories: CatStream,
					Summary: "Lists the subcommands.",
				},
				{
					Name: "xgroup|setid", Arity: -5, Since: "5.0.0", Flags: Write, Categories: CatStream,
					Summary: "Moves a group's place in the stream.",
					Syntax:  "key group (id | $) [ENTRIESREAD entries-read:integer]",
					Keys:    []KeySpec{{Flags: RW | Update, Index: 2}},
				},
			},
		},
		{
			Name: "xinfo", Arity: -2, Since: "5.0.0",
			Summary: "Inspects a stream.",
			Subcommands: []Spec{
				{
					Name: "xinfo|consumers", Arity: 4, Since: "5.0.0", Flags: ReadOnly, Categories: CatStream,
					Summary: "Describes a group's consumers.",
					Syntax:  "key group",
					Keys:    []KeySpec{{Flags: RO | Access, Index: 2}},
					Tips:    []string{"nondeterministic_output"},
				},
				{
					Name: "xinfo|groups", Arity: 3, Since: "5.0.0", Flags: ReadOnly, Categories: CatStream,
					Summary: "Describes a stream's groups.",
					Syntax:  "key",
					Keys:    []KeySpec{{Flags: RO | Access, Index: 2}},
				},
				{
					Name: "xinfo|help", Arity: 2, Since: "5.0.0", Flags: Loading | Stale, Categories: CatStream,
					Summary: "Lists the subcommands.",
				},
				{
					Name: "xinfo|stream", Arity: -3, Since: "5.0.0", Flags: ReadOnly, Categories: CatStream,
					Summary: "Describes a stream.",
					Syntax:  "key [FULL [COUNT count:integer]]",
					Keys:    []KeySpec{{Flags: RO | Access, Index: 2}},
				},
			},
		},
		{
			Name: "xlen", Arity: 2, Since: "5.0.0", Flags: ReadOnly | Fast, Categories: CatStream,
			Summary: "Counts a stream's entries.",
			Syntax:  "key",
			Keys:    []KeySpec{{Flags: RO, Index: 1}},
		},
		{
			Name: "xpending", Arity: -3, Since: "5.0.0", Flags: ReadOnly, Categories: CatStream,
			Summary: "Lists what a group was given and has not acknowledged.",
			Syntax:  "key group [[IDLE min-idle-time:integer] start end count:integer [consumer]]",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
			Tips:    []string{"nondeterministic_output"},
		},
		{
			Name: "xrange", Arity: -4, Since: "5.0.0", Flags: ReadOnly, Categories: CatStream,
			Summary: "Reads the entries between two IDs.",
			Syntax:  "key start end [COUNT count:integer]",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "xread", Arity: -4, Since: "5.0.0", Flags: Blocking | ReadOnly, Categories: CatStream,
			Summary: "Reads the entries after given IDs, and can wait for some.",
			Syntax:  "[COUNT count:integer] [BLOCK milliseconds:integer] STREAMS key... id...",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1, Keyword: "STREAMS", Last: -1, Limit: 2}}, findKeys: streamKeys,
		},
		{
			Name: "xreadgroup", Arity: -7, Since: "5.0.0", Flags: Blocking | Write, Categories: CatStream,
			Summary: "Reads entries as a consumer in a group, and can wait for some.",
			Syntax:  "GROUP group consumer [COUNT count:integer] [BLOCK milliseconds:integer] [CLAIM min-idle-time:integer] [NOACK] STREAMS key... id...",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 4, Keyword: "STREAMS", Last: -1, Limit: 2}}, findKeys: streamKeys,
		},
		{
			Name: "xrevrange", Arity: -4, Since: "5.0.0", Flags: ReadOnly, Categories: CatStream,
			Summary: "XRANGE from the newest.",
			Syntax:  "key end start [COUNT count:integer]",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "xsetid", Arity: -3, Since: "5.0.0", Flags: Write | DenyOOM | Fast, Categories: CatStream,
			Summary: "Sets a stream's last ID and counters.",
			Syntax:  "key last-id [ENTRIESADDED entries-added:integer] [MAXDELETEDID max-deleted-id]",
			Keys:    []KeySpec{{Flags: RW | Update, Index: 1}},
		},
		{
			Name: "xtrim", Arity: -4, Since: "5.0.0", Flags: Write, Categories: CatStream,
			Summary: "Drops a stream's oldest entries.",
			Syntax:  "key (MAXLEN | MINID) [= | ~] threshold [LIMIT count:integer] [KEEPREF | DELREF | ACKED]",
			Keys:    []KeySpec{{Flags: RW | Delete, Index: 1}},
			Tips:    []string{"nondeterministic_output"},
		},
	}
}
