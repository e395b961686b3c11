package command

func sortedSetSpecs() []Spec {
	return []Spec{
		{
			Name: "bzmpop", Arity: -5, Since: "7.0.0", Flags: Write | Blocking, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RW | Access | Delete, Index: 2, Counted: true}},
		},
		{
			Name: "bzpopmax", Arity: -3, Since: "5.0.0", Flags: Write | Fast | Blocking, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RW | Access | Delete, Index: 1, Last: -2}},
		},
		{
			Name: "bzpopmin", Arity: -3, Since: "5.0.0", Flags: Write | Fast | Blocking, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RW | Access | Delete, Index: 1, Last: -2}},
		},
		{
			Name: "zadd", Arity: -4, Since: "1.2.0", Flags: Write | DenyOOM | Fast, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RW | Update, Index: 1}},
		},
		{
			Name: "zcard", Arity: 2, Since: "1.2.0", Flags: ReadOnly | Fast, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RO, Index: 1}},
		},
		{
			Name: "zcount", Arity: 4, Since: "2.0.0", Flags: ReadOnly | Fast, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "zdiff", Arity: -3, Since: "6.2.0", Flags: ReadOnly, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1, Counted: true}},
		},
		{
			Name: "zdiffstore", Arity: -4, Since: "6.2.0", Flags: Write | DenyOOM, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: OW | Update, Index: 1}, {Flags: RO | Access, Index: 2, Counted: true}},
		},
		{
			Name: "zincrby", Arity: 4, Since: "1.2.0", Flags: Write | DenyOOM | Fast, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		},
		{
			Name: "zinter", Arity: -3, Since: "6.2.0", Flags: ReadOnly, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1, Counted: true}},
		},
		{
			Name: "zintercard", Arity: -3, Since: "7.0.0", Flags: ReadOnly, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1, Counted: true}},
		},
		{
			Name: "zinterstore", Arity: -4, Since: "2.0.0", Flags: Write | DenyOOM, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: OW | Update, Index: 1}, {Flags: RO | Access, Index: 2, Counted: true}},
		},
		{
			Name: "zlexcount", Arity: 4, Since: "2.8.9", Flags: ReadOnly | Fast, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "zmpop", Arity: -4, Since: "7.0.0", Flags: Write, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RW | Access | Delete, Index: 1, Counted: true}},
		},
		{
			Name: "zmscore", Arity: -3, Since: "6.2.0", Flags: ReadOnly | Fast, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "zpopmax", Arity: -2, Since: "5.0.0", Flags: Write | Fast, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RW | Access | Delete, Index: 1}},
		},
		{
			Name: "zpopmin", Arity: -2, Since: "5.0.0", Flags: Write | Fast, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RW | Access | Delete, Index: 1}},
		},
		{
			Name: "zrandmember", Arity: -2, Since: "6.2.0", Flags: ReadOnly, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
			Tips: []string{"nondeterministic_output"},
		},
		{
			Name: "zrange", Arity: -4, Since: "1.2.0", Flags: ReadOnly, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "zrangebylex", Arity: -4, Since: "2.8.9", Flags: ReadOnly, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "zrangebyscore", Arity: -4, Since: "1.0.5", Flags: ReadOnly, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "zrangestore", Arity: -5, Since: "6.2.0", Flags: Write | DenyOOM, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: OW | Update, Index: 1}, {Flags: RO | Access, Index: 2}},
		},
		{
			Name: "zrank", Arity: -3, Since: "2.0.0", Flags: ReadOnly | Fast, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "zrem", Arity: -3, Since: "1.2.0", Flags: Write | Fast, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RW | Delete, Index: 1}},
		},
		{
			Name: "zremrangebylex", Arity: 4, Since: "2.8.9", Flags: Write, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RW | Delete, Index: 1}},
		},
		{
			Name: "zremrangebyrank", Arity: 4, Since: "2.0.0", Flags: Write, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RW | Delete, Index: 1}},
		},
		{
			Name: "zremrangebyscore", Arity: 4, Since: "1.2.0", Flags: Write, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RW | Delete, Index: 1}},
		},
		{
			Name: "zrevrange", Arity: -4, Since: "1.2.0", Flags: ReadOnly, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "zrevrangebylex", Arity: -4, Since: "2.8.9", Flags: ReadOnly, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "zrevrangebyscore", Arity: -4, Since: "2.2.0", Flags: ReadOnly, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "zrevrank", Arity: -3, Since: "2.0.0", Flags: ReadOnly | Fast, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "zscan", Arity: -3, Since: "2.8.0", Flags: ReadOnly, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
			Tips: []string{"nondeterministic_output"},
		},
		{
			Name: "zscore", Arity: 3, Since: "1.2.0", Flags: ReadOnly | Fast, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "zunion", Arity: -3, Since: "6.2.0", Flags: ReadOnly, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1, Counted: true}},
		},
		{
			Name: "zunionstore", Arity: -4, Since: "2.0.0", Flags: Write | DenyOOM, Categories: CatSortedSet,
			Keys: []KeySpec{{Flags: OW | Update, Index: 1}, {Flags: RO | Access, Index: 2, Counted: true}},
		},
	}
}
