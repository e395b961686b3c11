package command

func listSpecs() []Spec {
	return []Spec{
		{
			Name: "blmove", Arity: 6, Since: "6.2.0", Flags: Write | DenyOOM | Blocking, Categories: CatList,
			Summary: "LMOVE that waits for an element.",
			Syntax:  "source:key destination:key (LEFT | RIGHT) (LEFT | RIGHT) timeout:double",
			Keys:    []KeySpec{{Flags: RW | Access | Delete, Index: 1}, {Flags: RW | Insert, Index: 2}},
		},
		{
			Name: "blmpop", Arity: -5, Since: "7.0.0", Flags: Write | Blocking, Categories: CatList,
			Summary: "LMPOP that waits for an element.",
			Syntax:  "timeout:double numkeys:integer key... (LEFT | RIGHT) [COUNT count:integer]",
			Keys:    []KeySpec{{Flags: RW | Access | Delete, Index: 2, Counted: true}},
		},
		{
			Name: "blpop", Arity: -3, Since: "2.0.0", Flags: Write | Blocking, Categories: CatList,
			Summary: "Takes the head of the first list that has one, waiting if none does.",
			Syntax:  "key... timeout:double",
			Keys:    []KeySpec{{Flags: RW | Access | Delete, Index: 1, Last: -2}},
		},
		{
			Name: "brpop", Arity: -3, Since: "2.0.0", Flags: Write | Blocking, Categories: CatList,
			Summary: "Takes the tail of the first list that has one, waiting if none does.",
			Syntax:  "key... timeout:double",
			Keys:    []KeySpec{{Flags: RW | Access | Delete, Index: 1, Last: -2}},
		},
		{
			Name: "brpoplpush", Arity: 4, Since: "2.2.0", Flags: Write | DenyOOM | Blocking, Categories: CatList,
			Summary: "RPOPLPUSH that waits for an element.",
			Syntax:  "source:key destination:key timeout:double",
			Keys:    []KeySpec{{Flags: RW | Access | Delete, Index: 1}, {Flags: RW | Insert, Index: 2}},
		},
		{
			Name: "lindex", Arity: 3, Since: "1.0.0", Flags: ReadOnly, Categories: CatList,
			Summary: "Reads the element at a position.",
			Syntax:  "key index:integer",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "linsert", Arity: 5, Since: "2.2.0", Flags: Write | DenyOOM, Categories: CatList,
			Summary: "Puts an element next to another.",
			Syntax:  "key (BEFORE | AFTER) pivot element",
			Keys:    []KeySpec{{Flags: RW | Insert, Index: 1}},
		},
		{
			Name: "llen", Arity: 2, Since: "1.0.0", Flags: ReadOnly | Fast, Categories: CatList,
			Summary: "Counts the elements of a list.",
			Syntax:  "key",
			Keys:    []KeySpec{{Flags: RO, Index: 1}},
		},
		{
			Name: "lmove", Arity: 5, Since: "6.2.0", Flags: Write | DenyOOM, Categories: CatList,
			Summary: "Moves an element from an end of one list to an end of another.",
			Syntax:  "source:key destination:key (LEFT | RIGHT) (LEFT | RIGHT)",
			Keys:    []KeySpec{{Flags: RW | Access | Delete, Index: 1}, {Flags: RW | Insert, Index: 2}},
		},
		{
			Name: "lmpop", Arity: -4, Since: "7.0.0", Flags: Write, Categories: CatList,
			Summary: "Takes elements from the first list that has any.",
			Syntax:  "numkeys:integer key... (LEFT | RIGHT) [COUNT count:integer]",
			Keys:    []KeySpec{{Flags: RW | Access | Delete, Index: 1, Counted: true}},
		},
		{
			Name: "lpop", Arity: -2, Since: "1.0.0", Flags: Write | Fast, Categories: CatList,
			Summary: "Takes elements from the head.",
			Syntax:  "key [count:integer]",
			Keys:    []KeySpec{{Flags: RW | Access | Delete, Index: 1}},
		},
		{
			Name: "lpos", Arity: -3, Since: "6.0.6", Flags: ReadOnly, Categories: CatList,
			Summary: "Finds where an element is.",
			Syntax:  "key element [RANK rank:integer] [COUNT num-matches:integer] [MAXLEN len:integer]",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "lpush", Arity: -3, Since: "1.0.0", Flags: Write | DenyOOM | Fast, Categories: CatList,
			Summary: "Puts elements at the head.",
			Syntax:  "key element...",
			Keys:    []KeySpec{{Flags: RW | Insert, Index: 1}},
		},
		{
			Name: "lpushx", Arity: -3, Since: "2.2.0", Flags: Write | DenyOOM | Fast, Categories: CatList,
			Summary: "Puts elements at the head of a list that exists.",
			Syntax:  "key element...",
			Keys:    []KeySpec{{Flags: RW | Insert, Index: 1}},
		},
		{
			Name: "lrange", Arity: 4, Since: "1.0.0", Flags: ReadOnly, Categories: CatList,
			Summary: "Reads a run of elements.",
			Syntax:  "key start:integer stop:integer",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "lrem", Arity: 4, Since: "1.0.0", Flags: Write, Categories: CatList,
			Summary: "Removes occurrences of an element.",
			Syntax:  "key count:integer element",
			Keys:    []KeySpec{{Flags: RW | Delete, Index: 1}},
		},
		{
			Name: "lset", Arity: 4, Since: "1.0.0", Flags: Write | DenyOOM, Categories: CatList,
			Summary: "Replaces the element at a position.",
			Syntax:  "key index:integer element",
			Keys:    []KeySpec{{Flags: RW | Update, Index: 1}},
		},
		{
			Name: "ltrim", Arity: 4, Since: "1.0.0", Flags: Write, Categories: CatList,
			Summary: "Keeps only a run of elements.",
			Syntax:  "key start:integer stop:integer",
			Keys:    []KeySpec{{Flags: RW | Delete, Index: 1}},
		},
		{
			Name: "rpop", Arity: -2, Since: "1.0.0", Flags: Write | Fast, Categories: CatList,
			Summary: "Takes elements from the tail.",
			Syntax:  "key [count:integer]",
			Keys:    []KeySpec{{Flags: RW | Access | Delete, Index: 1}},
		},
		{
			Name: "rpoplpush", Arity: 3, Since: "1.2.0", Flags: Write | DenyOOM, Categories: CatList,
			Summary: "Moves the tail of one list to the head of another.",
			Syntax:  "source:key destination:key",
			Keys:    []KeySpec{{Flags: RW | Access | Delete, Index: 1}, {Flags: RW | Insert, Index: 2}},
		},
		{
			Name: "rpush", Arity: -3, Since: "1.0.0", Flags: Write | DenyOOM | Fast, Categories: CatList,
			Summary: "Puts elements at the tail.",
			Syntax:  "key element...",
			Keys:    []KeySpec{{Flags: RW | Insert, Index: 1}},
		},
		{
			Name: "rpushx", Arity: -3, Since: "2.2.0", Flags: Write | DenyOOM | Fast, Categories: CatList,
			Summary: "Puts elements at the tail of a list that exists.",
			Syntax:  "key element...",
			Keys:    []KeySpec{{Flags: RW | Insert, Index: 1}},
		},
	}
}
