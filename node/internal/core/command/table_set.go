package command

func setSpecs() []Spec {
	return []Spec{
		{
			Name: "sadd", Arity: -3, Since: "1.0.0", Flags: Write | DenyOOM | Fast, Categories: CatSet,
			Summary: "Puts members in a set.",
			Syntax:  "key member...",
			Keys:    []KeySpec{{Flags: RW | Insert, Index: 1}},
		},
		{
			Name: "scard", Arity: 2, Since: "1.0.0", Flags: ReadOnly | Fast, Categories: CatSet,
			Summary: "Counts a set's members.",
			Syntax:  "key",
			Keys:    []KeySpec{{Flags: RO, Index: 1}},
		},
		{
			Name: "sdiff", Arity: -2, Since: "1.0.0", Flags: ReadOnly, Categories: CatSet,
			Summary: "Lists the members of the first set that no other has.",
			Syntax:  "key...",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1, Last: -1}},
			Tips:    []string{"nondeterministic_output_order"},
		},
		{
			Name: "sdiffstore", Arity: -3, Since: "1.0.0", Flags: Write | DenyOOM, Categories: CatSet,
			Summary: "Saves what SDIFF gives under a key.",
			Syntax:  "destination:key key...",
			Keys:    []KeySpec{{Flags: OW | Update, Index: 1}, {Flags: RO | Access, Index: 2, Last: -1}},
		},
		{
			Name: "sinter", Arity: -2, Since: "1.0.0", Flags: ReadOnly, Categories: CatSet,
			Summary: "Lists the members that all the sets have.",
			Syntax:  "key...",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1, Last: -1}},
			Tips:    []string{"nondeterministic_output_order"},
		},
		{
			Name: "sintercard", Arity: -3, Since: "7.0.0", Flags: ReadOnly, Categories: CatSet,
			Summary: "Counts the members that all the sets have.",
			Syntax:  "numkeys:integer key... [LIMIT limit:integer]",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1, Counted: true}},
		},
		{
			Name: "sinterstore", Arity: -3, Since: "1.0.0", Flags: Write | DenyOOM, Categories: CatSet,
			Summary: "Saves what SINTER gives under a key.",
			Syntax:  "destination:key key...",
			Keys:    []KeySpec{{Flags: OW | Update, Index: 1}, {Flags: RO | Access, Index: 2, Last: -1}},
		},
		{
			Name: "sismember", Arity: 3, Since: "1.0.0", Flags: ReadOnly | Fast, Categories: CatSet,
			Summary: "Tells whether a set has a member.",
			Syntax:  "key member",
			Keys:    []KeySpec{{Flags: RO, Index: 1}},
		},
		{
			Name: "smembers", Arity: 2, Since: "1.0.0", Flags: ReadOnly, Categories: CatSet,
			Summary: "Lists a set's members.",
			Syntax:  "key",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
			Tips:    []string{"nondeterministic_output_order"},
		},
		{
			Name: "smismember", Arity: -3, Since: "6.2.0", Flags: ReadOnly | Fast, Categories: CatSet,
			Summary: "Tells which of several members a set has.",
			Syntax:  "key member...",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "smove", Arity: 4, Since: "1.0.0", Flags: Write | Fast, Categories: CatSet,
			Summary: "Takes a member from one set and puts it in another.",
			Syntax:  "source:key destination:key member",
			Keys:    []KeySpec{{Flags: RW | Access | Delete, Index: 1}, {Flags: RW | Insert, Index: 2}},
		},
		{
			Name: "spop", Arity: -2, Since: "1.0.0", Flags: Write | Fast, Categories: CatSet,
			Summary: "Takes members at random.",
			Syntax:  "key [count:integer]",
			Keys:    []KeySpec{{Flags: RW | Access | Delete, Index: 1}},
			Tips:    []string{"nondeterministic_output"},
		},
		{
			Name: "srandmember", Arity: -2, Since: "1.0.0", Flags: ReadOnly, Categories: CatSet,
			Summary: "Picks members of a set at random.",
			Syntax:  "key [count:integer]",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
			Tips:    []string{"nondeterministic_output"},
		},
		{
			Name: "srem", Arity: -3, Since: "1.0.0", Flags: Write | Fast, Categories: CatSet,
			Summary: "Takes members out of a set.",
			Syntax:  "key member...",
			Keys:    []KeySpec{{Flags: RW | Delete, Index: 1}},
		},
		{
			Name: "sscan", Arity: -3, Since: "2.8.0", Flags: ReadOnly, Categories: CatSet,
			Summary: "Walks a set, a few members at a time.",
			Syntax:  "key cursor:integer [MATCH pattern:pattern] [COUNT count:integer]",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
			Tips:    []string{"nondeterministic_output"},
		},
		{
			Name: "sunion", Arity: -2, Since: "1.0.0", Flags: ReadOnly, Categories: CatSet,
			Summary: "Lists the members that any of the sets has.",
			Syntax:  "key...",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1, Last: -1}},
			Tips:    []string{"nondeterministic_output_order"},
		},
		{
			Name: "sunionstore", Arity: -3, Since: "1.0.0", Flags: Write | DenyOOM, Categories: CatSet,
			Summary: "Saves what SUNION gives under a key.",
			Syntax:  "destination:key key...",
			Keys:    []KeySpec{{Flags: OW | Update, Index: 1}, {Flags: RO | Access, Index: 2, Last: -1}},
		},
	}
}
