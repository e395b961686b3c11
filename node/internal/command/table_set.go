package command

func setSpecs() []Spec {
	return []Spec{
		{
			Name: "sadd", Arity: -3, Since: "1.0.0", Flags: Write | DenyOOM | Fast, Categories: CatSet,
			Keys: []KeySpec{{Flags: RW | Insert, Index: 1}},
		},
		{
			Name: "scard", Arity: 2, Since: "1.0.0", Flags: ReadOnly | Fast, Categories: CatSet,
			Keys: []KeySpec{{Flags: RO, Index: 1}},
		},
		{
			Name: "sdiff", Arity: -2, Since: "1.0.0", Flags: ReadOnly, Categories: CatSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1, Last: -1}},
			Tips: []string{"nondeterministic_output_order"},
		},
		{
			Name: "sdiffstore", Arity: -3, Since: "1.0.0", Flags: Write | DenyOOM, Categories: CatSet,
			Keys: []KeySpec{{Flags: OW | Update, Index: 1}, {Flags: RO | Access, Index: 2, Last: -1}},
		},
		{
			Name: "sinter", Arity: -2, Since: "1.0.0", Flags: ReadOnly, Categories: CatSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1, Last: -1}},
			Tips: []string{"nondeterministic_output_order"},
		},
		{
			Name: "sintercard", Arity: -3, Since: "7.0.0", Flags: ReadOnly, Categories: CatSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1, Counted: true}},
		},
		{
			Name: "sinterstore", Arity: -3, Since: "1.0.0", Flags: Write | DenyOOM, Categories: CatSet,
			Keys: []KeySpec{{Flags: OW | Update, Index: 1}, {Flags: RO | Access, Index: 2, Last: -1}},
		},
		{
			Name: "sismember", Arity: 3, Since: "1.0.0", Flags: ReadOnly | Fast, Categories: CatSet,
			Keys: []KeySpec{{Flags: RO, Index: 1}},
		},
		{
			Name: "smembers", Arity: 2, Since: "1.0.0", Flags: ReadOnly, Categories: CatSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
			Tips: []string{"nondeterministic_output_order"},
		},
		{
			Name: "smismember", Arity: -3, Since: "6.2.0", Flags: ReadOnly | Fast, Categories: CatSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "smove", Arity: 4, Since: "1.0.0", Flags: Write | Fast, Categories: CatSet,
			Keys: []KeySpec{{Flags: RW | Access | Delete, Index: 1}, {Flags: RW | Insert, Index: 2}},
		},
		{
			Name: "spop", Arity: -2, Since: "1.0.0", Flags: Write | Fast, Categories: CatSet,
			Keys: []KeySpec{{Flags: RW | Access | Delete, Index: 1}},
			Tips: []string{"nondeterministic_output"},
		},
		{
			Name: "srandmember", Arity: -2, Since: "1.0.0", Flags: ReadOnly, Categories: CatSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
			Tips: []string{"nondeterministic_output"},
		},
		{
			Name: "srem", Arity: -3, Since: "1.0.0", Flags: Write | Fast, Categories: CatSet,
			Keys: []KeySpec{{Flags: RW | Delete, Index: 1}},
		},
		{
			Name: "sscan", Arity: -3, Since: "2.8.0", Flags: ReadOnly, Categories: CatSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
			Tips: []string{"nondeterministic_output"},
		},
		{
			Name: "sunion", Arity: -2, Since: "1.0.0", Flags: ReadOnly, Categories: CatSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1, Last: -1}},
			Tips: []string{"nondeterministic_output_order"},
		},
		{
			Name: "sunionstore", Arity: -3, Since: "1.0.0", Flags: Write | DenyOOM, Categories: CatSet,
			Keys: []KeySpec{{Flags: OW | Update, Index: 1}, {Flags: RO | Access, Index: 2, Last: -1}},
		},
	}
}
