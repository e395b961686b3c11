package command

func hashSpecs() []Spec {
	return []Spec{
		{
			Name: "hdel", Arity: -3, Since: "2.0.0", Flags: Write | Fast, Categories: CatHash,
			Keys: []KeySpec{{Flags: RW | Delete, Index: 1}},
		},
		{
			Name: "hexists", Arity: 3, Since: "2.0.0", Flags: ReadOnly | Fast, Categories: CatHash,
			Keys: []KeySpec{{Flags: RO, Index: 1}},
		},
		{
			Name: "hget", Arity: 3, Since: "2.0.0", Flags: ReadOnly | Fast, Categories: CatHash,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "hgetall", Arity: 2, Since: "2.0.0", Flags: ReadOnly, Categories: CatHash,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
			Tips: []string{"nondeterministic_output_order"},
		},
		{
			Name: "hincrby", Arity: 4, Since: "2.0.0", Flags: Write | DenyOOM | Fast, Categories: CatHash,
			Keys: []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		},
		{
			Name: "hincrbyfloat", Arity: 4, Since: "2.6.0", Flags: Write | DenyOOM | Fast, Categories: CatHash,
			Keys: []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		},
		{
			Name: "hkeys", Arity: 2, Since: "2.0.0", Flags: ReadOnly, Categories: CatHash,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
			Tips: []string{"nondeterministic_output_order"},
		},
		{
			Name: "hlen", Arity: 2, Since: "2.0.0", Flags: ReadOnly | Fast, Categories: CatHash,
			Keys: []KeySpec{{Flags: RO, Index: 1}},
		},
		{
			Name: "hmget", Arity: -3, Since: "2.0.0", Flags: ReadOnly | Fast, Categories: CatHash,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "hmset", Arity: -4, Since: "2.0.0", Flags: Write | DenyOOM | Fast, Categories: CatHash,
			Keys: []KeySpec{{Flags: RW | Update, Index: 1}},
		},
		{
			Name: "hrandfield", Arity: -2, Since: "6.2.0", Flags: ReadOnly, Categories: CatHash,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
			Tips: []string{"nondeterministic_output"},
		},
		{
			Name: "hscan", Arity: -3, Since: "2.8.0", Flags: ReadOnly, Categories: CatHash,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
			Tips: []string{"nondeterministic_output"},
		},
		{
			Name: "hset", Arity: -4, Since: "2.0.0", Flags: Write | DenyOOM | Fast, Categories: CatHash,
			Keys: []KeySpec{{Flags: RW | Update, Index: 1}},
		},
		{
			Name: "hsetnx", Arity: 4, Since: "2.0.0", Flags: Write | DenyOOM | Fast, Categories: CatHash,
			Keys: []KeySpec{{Flags: RW | Insert, Index: 1}},
		},
		{
			Name: "hstrlen", Arity: 3, Since: "3.2.0", Flags: ReadOnly | Fast, Categories: CatHash,
			Keys: []KeySpec{{Flags: RO, Index: 1}},
		},
		{
			Name: "hvals", Arity: 2, Since: "2.0.0", Flags: ReadOnly, Categories: CatHash,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
			Tips: []string{"nondeterministic_output_order"},
		},
	}
}
