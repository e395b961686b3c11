package command

// streamControlSpecs are the stream commands that came with Redis 8.
func streamControlSpecs() []Spec {
	return []Spec{
		{
			Name: "xackdel", Arity: -6, Since: "8.2.0", Flags: Write | Fast, Categories: CatStream,
			Summary: "Marks entries as dealt with by a group, and removes them.",
			Syntax:  "key group [KEEPREF | DELREF | ACKED] (IDS numids:integer id...)",
			Keys:    []KeySpec{{Flags: RW | Update | Delete, Index: 1}},
		},
		{
			Name: "xcfgset", Arity: -2, Since: "8.6.0", Flags: Write | Fast, Categories: CatStream,
			Summary: "Sets how long, and how much, a stream remembers of what its producers have added.",
			Syntax:  "key [IDMP-DURATION seconds:integer] [IDMP-MAXSIZE count:integer]",
			Keys:    []KeySpec{{Flags: RW | Update, Index: 1}},
		},
		{
			Name: "xdelex", Arity: -5, Since: "8.2.0", Flags: Write | Fast, Categories: CatStream,
			Summary: "Removes entries by ID, with regard to the groups that still need them.",
			Syntax:  "key [KEEPREF | DELREF | ACKED] (IDS numids:integer id...)",
			Keys:    []KeySpec{{Flags: RW | Delete, Index: 1}},
		},
		{
			Name: "xidmprecord", Arity: 5, Since: "8.6.2", Flags: Write | DenyOOM | Fast, Categories: CatStream,
			Summary: "Says which producer added an entry, as a rewritten AOF does.",
			Syntax:  "key pid iid stream-id",
			Keys:    []KeySpec{{Flags: RW | Update, Index: 1}},
		},
		{
			Name: "xnack", Arity: -7, Since: "8.8.0", Flags: Write | Fast, Categories: CatStream,
			Summary: "Hands pending entries back to their group, for any consumer to claim.",
			Syntax:  "key group (SILENT | FAIL | FATAL) (IDS numids:integer id...) [RETRYCOUNT count:integer] [FORCE]",
			Keys:    []KeySpec{{Flags: RW | Update, Index: 1}},
		},
	}
}
