package command

func stringSpecs() []Spec {
	return []Spec{
		{
			Name: "append", Arity: 3, Since: "2.0.0", Flags: Write | DenyOOM | Fast, Categories: CatString,
			Keys: []KeySpec{{Flags: RW | Insert, Index: 1}},
		},
		{
			Name: "decr", Arity: 2, Since: "1.0.0", Flags: Write | DenyOOM | Fast, Categories: CatString,
			Keys: []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		},
		{
			Name: "decrby", Arity: 3, Since: "1.0.0", Flags: Write | DenyOOM | Fast, Categories: CatString,
			Keys: []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		},
		{
			Name: "get", Arity: 2, Since: "1.0.0", Flags: ReadOnly | Fast, Categories: CatString,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "getdel", Arity: 2, Since: "6.2.0", Flags: Write | Fast, Categories: CatString,
			Keys: []KeySpec{{Flags: RW | Access | Delete, Index: 1}},
		},
		{
			Name: "getex", Arity: -2, Since: "6.2.0", Flags: Write | Fast, Categories: CatString,
			Keys: []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		},
		{
			Name: "getrange", Arity: 4, Since: "2.4.0", Flags: ReadOnly, Categories: CatString,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "getset", Arity: 3, Since: "1.0.0", Flags: Write | DenyOOM | Fast, Categories: CatString,
			Keys: []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		},
		{
			Name: "incr", Arity: 2, Since: "1.0.0", Flags: Write | DenyOOM | Fast, Categories: CatString,
			Keys: []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		},
		{
			Name: "incrby", Arity: 3, Since: "1.0.0", Flags: Write | DenyOOM | Fast, Categories: CatString,
			Keys: []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		},
		{
			Name: "incrbyfloat", Arity: 3, Since: "2.6.0", Flags: Write | DenyOOM | Fast, Categories: CatString,
			Keys: []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		},
		{
			Name: "lcs", Arity: -3, Since: "7.0.0", Flags: ReadOnly, Categories: CatString,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1, Last: 1}},
		},
		{
			Name: "mget", Arity: -2, Since: "1.0.0", Flags: ReadOnly | Fast, Categories: CatString,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1, Last: -1}},
			Tips: []string{"request_policy:multi_shard"},
		},
		{
			Name: "mset", Arity: -3, Since: "1.0.1", Flags: Write | DenyOOM, Categories: CatString,
			Keys: []KeySpec{{Flags: OW | Update, Index: 1, Last: -1, Step: 2}},
			Tips: []string{"request_policy:multi_shard", "response_policy:all_succeeded"},
		},
		{
			Name: "msetnx", Arity: -3, Since: "1.0.1", Flags: Write | DenyOOM, Categories: CatString,
			Keys: []KeySpec{{Flags: OW | Insert, Index: 1, Last: -1, Step: 2}},
		},
		{
			Name: "psetex", Arity: 4, Since: "2.6.0", Flags: Write | DenyOOM, Categories: CatString,
			Keys: []KeySpec{{Flags: OW | Update, Index: 1}},
		},
		{
			Name: "set", Arity: -3, Since: "1.0.0", Flags: Write | DenyOOM, Categories: CatString,
			Keys: []KeySpec{{Flags: RW | Access | Update | VariableFlags, Index: 1}}, findKeys: setKeys,
		},
		{
			Name: "setex", Arity: 4, Since: "2.0.0", Flags: Write | DenyOOM, Categories: CatString,
			Keys: []KeySpec{{Flags: OW | Update, Index: 1}},
		},
		{
			Name: "setnx", Arity: 3, Since: "1.0.0", Flags: Write | DenyOOM | Fast, Categories: CatString,
			Keys: []KeySpec{{Flags: OW | Insert, Index: 1}},
		},
		{
			Name: "setrange", Arity: 4, Since: "2.2.0", Flags: Write | DenyOOM, Categories: CatString,
			Keys: []KeySpec{{Flags: RW | Update, Index: 1}},
		},
		{
			Name: "strlen", Arity: 2, Since: "2.2.0", Flags: ReadOnly | Fast, Categories: CatString,
			Keys: []KeySpec{{Flags: RO, Index: 1}},
		},
		{
			Name: "substr", Arity: 4, Since: "1.0.0", Flags: ReadOnly, Categories: CatString,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
	}
}
