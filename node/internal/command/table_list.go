package command

func listSpecs() []Spec {
	return []Spec{
		{
			Name: "blmove", Arity: 6, Since: "6.2.0", Flags: Write | DenyOOM | Blocking, Categories: CatList,
			Keys: []KeySpec{{Flags: RW | Access | Delete, Index: 1}, {Flags: RW | Insert, Index: 2}},
		},
		{
			Name: "blmpop", Arity: -5, Since: "7.0.0", Flags: Write | Blocking, Categories: CatList,
			Keys: []KeySpec{{Flags: RW | Access | Delete, Index: 2, Counted: true}},
		},
		{
			Name: "blpop", Arity: -3, Since: "2.0.0", Flags: Write | Blocking, Categories: CatList,
			Keys: []KeySpec{{Flags: RW | Access | Delete, Index: 1, Last: -2}},
		},
		{
			Name: "brpop", Arity: -3, Since: "2.0.0", Flags: Write | Blocking, Categories: CatList,
			Keys: []KeySpec{{Flags: RW | Access | Delete, Index: 1, Last: -2}},
		},
		{
			Name: "brpoplpush", Arity: 4, Since: "2.2.0", Flags: Write | DenyOOM | Blocking, Categories: CatList,
			Keys: []KeySpec{{Flags: RW | Access | Delete, Index: 1}, {Flags: RW | Insert, Index: 2}},
		},
		{
			Name: "lindex", Arity: 3, Since: "1.0.0", Flags: ReadOnly, Categories: CatList,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "linsert", Arity: 5, Since: "2.2.0", Flags: Write | DenyOOM, Categories: CatList,
			Keys: []KeySpec{{Flags: RW | Insert, Index: 1}},
		},
		{
			Name: "llen", Arity: 2, Since: "1.0.0", Flags: ReadOnly | Fast, Categories: CatList,
			Keys: []KeySpec{{Flags: RO, Index: 1}},
		},
		{
			Name: "lmove", Arity: 5, Since: "6.2.0", Flags: Write | DenyOOM, Categories: CatList,
			Keys: []KeySpec{{Flags: RW | Access | Delete, Index: 1}, {Flags: RW | Insert, Index: 2}},
		},
		{
			Name: "lmpop", Arity: -4, Since: "7.0.0", Flags: Write, Categories: CatList,
			Keys: []KeySpec{{Flags: RW | Access | Delete, Index: 1, Counted: true}},
		},
		{
			Name: "lpop", Arity: -2, Since: "1.0.0", Flags: Write | Fast, Categories: CatList,
			Keys: []KeySpec{{Flags: RW | Access | Delete, Index: 1}},
		},
		{
			Name: "lpos", Arity: -3, Since: "6.0.6", Flags: ReadOnly, Categories: CatList,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "lpush", Arity: -3, Since: "1.0.0", Flags: Write | DenyOOM | Fast, Categories: CatList,
			Keys: []KeySpec{{Flags: RW | Insert, Index: 1}},
		},
		{
			Name: "lpushx", Arity: -3, Since: "2.2.0", Flags: Write | DenyOOM | Fast, Categories: CatList,
			Keys: []KeySpec{{Flags: RW | Insert, Index: 1}},
		},
		{
			Name: "lrange", Arity: 4, Since: "1.0.0", Flags: ReadOnly, Categories: CatList,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "lrem", Arity: 4, Since: "1.0.0", Flags: Write, Categories: CatList,
			Keys: []KeySpec{{Flags: RW | Delete, Index: 1}},
		},
		{
			Name: "lset", Arity: 4, Since: "1.0.0", Flags: Write | DenyOOM, Categories: CatList,
			Keys: []KeySpec{{Flags: RW | Update, Index: 1}},
		},
		{
			Name: "ltrim", Arity: 4, Since: "1.0.0", Flags: Write, Categories: CatList,
			Keys: []KeySpec{{Flags: RW | Delete, Index: 1}},
		},
		{
			Name: "rpop", Arity: -2, Since: "1.0.0", Flags: Write | Fast, Categories: CatList,
			Keys: []KeySpec{{Flags: RW | Access | Delete, Index: 1}},
		},
		{
			Name: "rpoplpush", Arity: 3, Since: "1.2.0", Flags: Write | DenyOOM, Categories: CatList,
			Keys: []KeySpec{{Flags: RW | Access | Delete, Index: 1}, {Flags: RW | Insert, Index: 2}},
		},
		{
			Name: "rpush", Arity: -3, Since: "1.0.0", Flags: Write | DenyOOM | Fast, Categories: CatList,
			Keys: []KeySpec{{Flags: RW | Insert, Index: 1}},
		},
		{
			Name: "rpushx", Arity: -3, Since: "2.2.0", Flags: Write | DenyOOM | Fast, Categories: CatList,
			Keys: []KeySpec{{Flags: RW | Insert, Index: 1}},
		},
	}
}
