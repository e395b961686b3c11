package command

func scriptingSpecs() []Spec {
	return []Spec{
		{
			Name: "eval", Arity: -3, Since: "2.6.0", Flags: NoScript | SkipMonitor | MayReplicate | NoMandatoryKeys | Stale, Categories: CatScripting,
			Summary: "Runs a Lua script.",
			Syntax:  "script numkeys:integer [key]... [arg]...",
			Keys:    []KeySpec{{Flags: RW | Access | Update, Index: 2, Counted: true}},
		},
		{
			Name: "eval_ro", Arity: -3, Since: "7.0.0", Flags: NoScript | SkipMonitor | NoMandatoryKeys | Stale | ReadOnly, Categories: CatScripting,
			Summary: "Runs a Lua script that may not write.",
			Syntax:  "script numkeys:integer [key]... [arg]...",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 2, Counted: true}},
		},
		{
			Name: "evalsha", Arity: -3, Since: "2.6.0", Flags: NoScript | SkipMonitor | MayReplicate | NoMandatoryKeys | Stale, Categories: CatScripting,
			Summary: "Runs a cached script.",
			Syntax:  "sha1 numkeys:integer [key]... [arg]...",
			Keys:    []KeySpec{{Flags: RW | Access | Update, Index: 2, Counted: true}},
		},
		{
			Name: "evalsha_ro", Arity: -3, Since: "7.0.0", Flags: NoScript | SkipMonitor | NoMandatoryKeys | Stale | ReadOnly, Categories: CatScripting,
			Summary: "Runs a cached script that may not write.",
			Syntax:  "sha1 numkeys:integer [key]... [arg]...",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 2, Counted: true}},
		},
		{
			Name: "fcall", Arity: -3, Since: "7.0.0", Flags: NoScript | SkipMonitor | MayReplicate | NoMandatoryKeys | Stale, Categories: CatScripting,
			Summary: "Calls a library's function.",
			Syntax:  "function numkeys:integer [key]... [arg]...",
			Keys:    []KeySpec{{Flags: RW | Access | Update, Index: 2, Counted: true}},
		},
		{
			Name: "fcall_ro", Arity: -3, Since: "7.0.0", Flags: NoScript | SkipMonitor | NoMandatoryKeys | Stale | ReadOnly, Categories: CatScripting,
			Summary: "Calls a library's function that does not write.",
			Syntax:  "function numkeys:integer [key]... [arg]...",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 2, Counted: true}},
		},
		{
			Name: "function", Arity: -2, Since: "7.0.0",
			Summary: "Manages libraries of functions.",
			Subcommands: []Spec{
				{
					Name: "function|delete", Arity: 3, Since: "7.0.0", Flags: NoScript | Write, Categories: CatScripting,
					Summary: "Removes a library.",
					Syntax:  "library-name",
					Tips:    []string{"request_policy:all_shards", "response_policy:all_succeeded"},
				},
				{
					Name: "function|dump", Arity: 2, Since: "7.0.0", Flags: NoScript, Categories: CatScripting,
					Summary: "Serialises all libraries for FUNCTION RESTORE.",
				},
				{
					Name: "function|flush", Arity: -2, Since: "7.0.0", Flags: NoScript | Write, Categories: CatScripting,
					Summary: "Removes all libraries.",
					Syntax:  "[ASYNC | SYNC]",
					Tips:    []string{"request_policy:all_shards", "response_policy:all_succeeded"},
				},
				{
					Name: "function|help", Arity: 2, Since: "7.0.0", Flags: Loading | Stale, Categories: CatScripting,
					Summary: "Lists the subcommands.",
				},
				{
					Name: "function|kill", Arity: 2, Since: "7.0.0", Flags: NoScript | AllowBusy, Categories: CatScripting,
					Summary: "Stops the running function, if it has not written.",
					Tips:    []string{"request_policy:all_shards", "response_policy:one_succeeded"},
				},
				{
					Name: "function|list", Arity: -2, Since: "7.0.0", Flags: NoScript, Categories: CatScripting,
					Summary: "Describes libraries and their functions.",
					Syntax:  "[LIBRARYNAME library-name-pattern] [WITHCODE]",
					Tips:    []string{"nondeterministic_output_order"},
				},
				{
					Name: "function|load", Arity: -3, Since: "7.0.0", Flags: NoScript | Write | DenyOOM, Categories: CatScripting,
					Summary: "Adds or replaces a library.",
					Syntax:  "[REPLACE] function-code",
					Tips:    []string{"request_policy:all_shards", "response_policy:all_succeeded"},
				},
				{
					Name: "function|restore", Arity: -3, Since: "7.0.0", Flags: NoScript | Write | DenyOOM, Categories: CatScripting,
					Summary: "Takes in what FUNCTION DUMP gave.",
					Syntax:  "serialized-value [FLUSH | APPEND | REPLACE]",
					Tips:    []string{"request_policy:all_shards", "response_policy:all_succeeded"},
				},
				{
					Name: "function|stats", Arity: 2, Since: "7.0.0", Flags: NoScript | AllowBusy, Categories: CatScripting,
					Summary: "Describes the running function and the engines.",
					Tips:    []string{"nondeterministic_output", "request_policy:all_shards", "response_policy:special"},
				},
			},
		},
		{
			Name: "script", Arity: -2, Since: "2.6.0",
			Summary: "Manages cached scripts.",
			Subcommands: []Spec{
				{
					Name: "script|debug", Arity: 3, Since: "3.2.0", Flags: NoScript, Categories: CatScripting,
					Summary: "Would start the Lua debugger, which is not built.",
					Syntax:  "(YES | SYNC | NO)",
				},
				{
					Name: "script|exists", Arity: -3, Since: "2.6.0", Flags: NoScript, Categories: CatScripting,
					Summary: "Tells which digests are cached.",
					Syntax:  "sha1...",
					Tips:    []string{"request_policy:all_shards", "response_policy:agg_logical_and"},
				},
				{
					Name: "script|flush", Arity: -2, Since: "2.6.0", Flags: NoScript, Categories: CatScripting,
					Summary: "Empties the script cache.",
					Syntax:  "[ASYNC | SYNC]",
					Tips:    []string{"request_policy:all_nodes", "response_policy:all_succeeded"},
				},
				{
					Name: "script|help", Arity: 2, Since: "5.0.0", Flags: Loading | Stale, Categories: CatScripting,
					Summary: "Lists the subcommands.",
				},
				{
					Name: "script|kill", Arity: 2, Since: "2.6.0", Flags: NoScript | AllowBusy, Categories: CatScripting,
					Summary: "Stops the running script, if it has not written.",
					Tips:    []string{"request_policy:all_shards", "response_policy:one_succeeded"},
				},
				{
					Name: "script|load", Arity: 3, Since: "2.6.0", Flags: NoScript | Stale, Categories: CatScripting,
					Summary: "Caches a script and gives its digest.",
					Syntax:  "script",
					Tips:    []string{"request_policy:all_nodes", "response_policy:all_succeeded"},
				},
				{
					Name: "script|show", Arity: 3, Since: "8.0.0", Flags: NoScript, Categories: CatScripting,
					Summary: "Gives a cached script's source.",
					Syntax:  "sha1",
				},
			},
		},
	}
}
