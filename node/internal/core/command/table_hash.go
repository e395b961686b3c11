package command

func hashSpecs() []Spec {
	return []Spec{
		{
			Name: "hdel", Arity: -3, Since: "2.0.0", Flags: Write | Fast, Categories: CatHash,
			Summary: "Removes fields.",
			Syntax:  "key field...",
			Keys:    []KeySpec{{Flags: RW | Delete, Index: 1}},
		},
		{
			Name: "hexists", Arity: 3, Since: "2.0.0", Flags: ReadOnly | Fast, Categories: CatHash,
			Summary: "Tells whether a field is present.",
			Syntax:  "key field",
			Keys:    []KeySpec{{Flags: RO, Index: 1}},
		},
		{
			Name: "hget", Arity: 3, Since: "2.0.0", Flags: ReadOnly | Fast, Categories: CatHash,
			Summary: "Reads a field.",
			Syntax:  "key field",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "hgetall", Arity: 2, Since: "2.0.0", Flags: ReadOnly, Categories: CatHash,
			Summary: "Reads every field with its value.",
			Syntax:  "key",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
			Tips:    []string{"nondeterministic_output_order"},
		},
		{
			Name: "hincrby", Arity: 4, Since: "2.0.0", Flags: Write | DenyOOM | Fast, Categories: CatHash,
			Summary: "Adds an integer to a field.",
			Syntax:  "key field increment:integer",
			Keys:    []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		},
		{
			Name: "hincrbyfloat", Arity: 4, Since: "2.6.0", Flags: Write | DenyOOM | Fast, Categories: CatHash,
			Summary: "Adds a decimal number to a field.",
			Syntax:  "key field increment:double",
			Keys:    []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		},
		{
			Name: "hkeys", Arity: 2, Since: "2.0.0", Flags: ReadOnly, Categories: CatHash,
			Summary: "Lists the fields.",
			Syntax:  "key",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
			Tips:    []string{"nondeterministic_output_order"},
		},
		{
			Name: "hlen", Arity: 2, Since: "2.0.0", Flags: ReadOnly | Fast, Categories: CatHash,
			Summary: "Counts the fields.",
			Syntax:  "key",
			Keys:    []KeySpec{{Flags: RO, Index: 1}},
		},
		{
			Name: "hmget", Arity: -3, Since: "2.0.0", Flags: ReadOnly | Fast, Categories: CatHash,
			Summary: "Reads several fields.",
			Syntax:  "key field...",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "hmset", Arity: -4, Since: "2.0.0", Flags: Write | DenyOOM | Fast, Categories: CatHash,
			Summary: "Writes fields, as HSET does, and answers OK.",
			Syntax:  "key (field value)...",
			Keys:    []KeySpec{{Flags: RW | Update, Index: 1}},
		},
		{
			Name: "hrandfield", Arity: -2, Since: "6.2.0", Flags: ReadOnly, Categories: CatHash,
			Summary: "Picks fields at random.",
			Syntax:  "key [count:integer [WITHVALUES]]",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
			Tips:    []string{"nondeterministic_output"},
		},
		{
			Name: "hscan", Arity: -3, Since: "2.8.0", Flags: ReadOnly, Categories: CatHash,
			Summary: "Walks the fields, a few at a time.",
			Syntax:  "key cursor:integer [MATCH pattern:pattern] [COUNT count:integer] [NOVALUES]",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
			Tips:    []string{"nondeterministic_output"},
		},
		{
			Name: "hset", Arity: -4, Since: "2.0.0", Flags: Write | DenyOOM | Fast, Categories: CatHash,
			Summary: "Writes fields.",
			Syntax:  "key (field value)...",
			Keys:    []KeySpec{{Flags: RW | Update, Index: 1}},
		},
		{
			Name: "hsetnx", Arity: 4, Since: "2.0.0", Flags: Write | DenyOOM | Fast, Categories: CatHash,
			Summary: "Writes a field if it is missing.",
			Syntax:  "key field value",
			Keys:    []KeySpec{{Flags: RW | Insert, Index: 1}},
		},
		{
			Name: "hstrlen", Arity: 3, Since: "3.2.0", Flags: ReadOnly | Fast, Categories: CatHash,
			Summary: "Measures a field's value.",
			Syntax:  "key field",
			Keys:    []KeySpec{{Flags: RO, Index: 1}},
		},
		{
			Name: "hvals", Arity: 2, Since: "2.0.0", Flags: ReadOnly, Categories: CatHash,
			Summary: "Lists the values.",
			Syntax:  "key",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
			Tips:    []string{"nondeterministic_output_order"},
		},
	}
}
