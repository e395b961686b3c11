package command

func connectionSpecs() []Spec {
	return []Spec{
		{
			Name: "auth", Arity: -2, Since: "1.0.0", Flags: NoScript | Loading | Stale | Fast | NoAuth | AllowBusy, Categories: CatConnection,
			Summary: "Logs in.",
			Syntax:  "[username] password",
		},
		{
			Name: "client", Arity: -2, Since: "2.4.0",
			Summary: "Inspects and controls connections.",
			Subcommands: []Spec{
				{
					Name: "client|caching", Arity: 3, Since: "6.0.0", Flags: NoScript | Loading | Stale, Categories: CatConnection,
					Summary: "Says whether the next command's keys are tracked.",
					Syntax:  "(YES | NO)",
				},
				{
					Name: "client|capa", Arity: -3, Since: "8.0.0", Flags: NoScript | Loading | Stale, Categories: CatConnection,
					Summary: "Says what the client can handle.",
					Syntax:  "capability...",
				},
				{
					Name: "client|getname", Arity: 2, Since: "2.6.9", Flags: NoScript | Loading | Stale, Categories: CatConnection,
					Summary: "Gives this connection's name.",
				},
				{
					Name: "client|getredir", Arity: 2, Since: "6.0.0", Flags: NoScript | Loading | Stale, Categories: CatConnection,
					Summary: "Gives the connection that receives this one's invalidations.",
				},
				{
					Name: "client|help", Arity: 2, Since: "5.0.0", Flags: Loading | Stale, Categories: CatConnection,
					Summary: "Lists the subcommands.",
				},
				{
					Name: "client|id", Arity: 2, Since: "5.0.0", Flags: NoScript | Loading | Stale, Categories: CatConnection,
					Summary: "Gives this connection's ID.",
				},
				{
					Name: "client|import-source", Arity: 3, Since: "8.1.0", Flags: NoScript | Loading | Stale, Categories: CatConnection,
					Summary: "In import-mode, lets this connection see the keys that have expired.",
					Syntax:  "(ON | OFF)",
				},
				{
					Name: "client|info", Arity: 2, Since: "6.2.0", Flags: NoScript | Loading | Stale, Categories: CatConnection,
					Summary: "Describes this connection.",
					Tips:    []string{"nondeterministic_output"},
				},
				{
					Name: "client|kill", Arity: -3, Since: "2.4.0", Flags: Admin | NoScript | Loading | Stale, Categories: CatConnection,
					Summary: "Closes the connections that match.",
					Syntax:  "(ip-port | ([ID client-id:integer] | [TYPE (NORMAL | MASTER | PRIMARY | SLAVE | REPLICA | PUBSUB)] | [USER username] | [ADDR ip-port] | [LADDR ip-port] | [SKIPME (YES | NO)] | [MAXAGE maxage:integer])...)",
				},
				{
					Name: "client|list", Arity: -2, Since: "2.4.0", Flags: Admin | NoScript | Loading | Stale, Categories: CatConnection,
					Summary: "Describes connections, a line each.",
					Syntax:  "[TYPE (NORMAL | MASTER | REPLICA | PUBSUB)] [ID client-id:integer...]",
					Tips:    []string{"nondeterministic_output"},
				},
				{
					Name: "client|no-evict", Arity: 3, Since: "7.0.0", Flags: Admin | NoScript | Loading | Stale, Categories: CatConnection,
					Summary: "Marks this connection as one never to evict.",
					Syntax:  "(ON | OFF)",
				},
				{
					Name: "client|no-touch", Arity: 3, Since: "7.2.0", Flags: NoScript | Loading | Stale, Categories: CatConnection,
					Summary: "Keeps this connection's reads from counting as uses of keys.",
					Syntax:  "(ON | OFF)",
				},
				{
					Name: "client|pause", Arity: -3, Since: "3.0.0", Flags: Admin | NoScript | Loading | Stale, Categories: CatConnection,
					Summary: "Holds all commands, or writes, for a time.",
					Syntax:  "timeout:integer [WRITE | ALL]",
				},
				{
					Name: "client|reply", Arity: 3, Since: "3.2.0", Flags: NoScript | Loading | Stale, Categories: CatConnection,
					Summary: "Turns replies on or off, or skips the next.",
					Syntax:  "(ON | OFF | SKIP)",
				},
				{
					Name: "client|setinfo", Arity: 4, Since: "7.2.0", Flags: NoScript | Loading | Stale, Categories: CatConnection,
					Summary: "Records the client library's name or version.",
					Syntax:  "(LIB-NAME libname | LIB-VER libver)",
					Tips:    []string{"request_policy:all_nodes", "response_policy:all_succeeded"},
				},
				{
					Name: "client|setname", Arity: 3, Since: "2.6.9", Flags: NoScript | Loading | Stale, Categories: CatConnection,
					Summary: "Names this connection.",
					Syntax:  "connection-name",
					Tips:    []string{"request_policy:all_nodes", "response_policy:all_succeeded"},
				},
				{
					Name: "client|tracking", Arity: -3, Since: "6.0.0", Flags: NoScript | Loading | Stale, Categories: CatConnection,
					Summary: "Turns on or off invalidations for a client-side cache.",
					Syntax:  "(ON | OFF) [REDIRECT client-id:integer] [PREFIX prefix]... [BCAST] [OPTIN] [OPTOUT] [NOLOOP]",
				},
				{
					Name: "client|trackinginfo", Arity: 2, Since: "6.2.0", Flags: NoScript | Loading | Stale, Categories: CatConnection,
					Summary: "Describes this connection's tracking.",
				},
				{
					Name: "client|unblock", Arity: -3, Since: "5.0.0", Flags: Admin | NoScript | Loading | Stale, Categories: CatConnection,
					Summary: "Ends another connection's blocking command.",
					Syntax:  "client-id:integer [TIMEOUT | ERROR]",
				},
				{
					Name: "client|unpause", Arity: 2, Since: "6.2.0", Flags: Admin | NoScript | Loading | Stale, Categories: CatConnection,
					Summary: "Ends CLIENT PAUSE.",
				},
			},
		},
		{
			Name: "echo", Arity: 2, Since: "1.0.0", Flags: Loading | Stale | Fast, Categories: CatConnection,
			Summary: "Says its argument back.",
			Syntax:  "message",
		},
		{
			Name: "hello", Arity: -1, Since: "6.0.0", Flags: NoScript | Loading | Stale | Fast | NoAuth | AllowBusy, Categories: CatConnection,
			Summary: "Chooses the protocol, may log in, and describes the server.",
			Syntax:  "[protover:integer [AUTH username password] [SETNAME clientname]]",
		},
		{
			Name: "ping", Arity: -1, Since: "1.0.0", Flags: Fast, Categories: CatConnection,
			Summary: "Checks that the server answers.",
			Syntax:  "[message]",
			Tips:    []string{"request_policy:all_shards", "response_policy:all_succeeded"},
		},
		{
			Name: "quit", Arity: -1, Since: "1.0.0", Flags: AllowBusy | NoScript | Loading | Stale | Fast | NoAuth, Categories: CatConnection,
			Summary: "Hangs up.",
		},
		{
			Name: "reset", Arity: 1, Since: "6.2.0", Flags: NoScript | Loading | Stale | Fast | NoAuth | AllowBusy, Categories: CatConnection,
			Summary: "Puts the connection back as it was when it was made.",
		},
		{
			Name: "select", Arity: 2, Since: "1.0.0", Flags: Loading | Stale | Fast, Categories: CatConnection,
			Summary: "Chooses the database that the connection works on.",
			Syntax:  "index:integer",
		},
	}
}
