package command

func stringSpecs() []Spec {
	return []Spec{
		{
			Name: "append", Arity: 3, Since: "2.0.0", Flags: Write | DenyOOM | Fast, Categories: CatString,
			Summary: "Adds text to the end of a string.",
			Syntax:  "key value",
			Keys:    []KeySpec{{Flags: RW | Insert, Index: 1}},
		},
		{
			Name: "decr", Arity: 2, Since: "1.0.0", Flags: Write | DenyOOM | Fast, Categories: CatString,
			Summary: "Subtracts 1 from a counter.",
			Syntax:  "key",
			Keys:    []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		},
		{
			Name: "decrby", Arity: 3, Since: "1.0.0", Flags: Write | DenyOOM | Fast, Categories: CatString,
			Summary: "Subtracts from a counter.",
			Syntax:  "key decrement:integer",
			Keys:    []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		},
		{
			Name: "delex", Arity: -2, Since: "8.4.0", Flags: Write | Fast, Categories: CatString,
			Summary: "Removes a key, if its value or its digest is as given.",
			Syntax:  "key [IFEQ value | IFNE value | IFDEQ digest | IFDNE digest]",
			Keys:    []KeySpec{{Flags: RW | Delete | VariableFlags, Index: 1}}, findKeys: delExKeys,
		},
		{
			Name: "delifeq", Arity: 3, Since: "9.0.0", Flags: Write | Fast, Categories: CatString,
			Summary: "Removes a string if it has a given value.",
			Syntax:  "key value",
			Keys:    []KeySpec{{Flags: RM | Delete, Index: 1}},
		},
		{
			Name: "digest", Arity: 2, Since: "8.4.0", Flags: ReadOnly | Fast, Categories: CatString,
			Summary: "Gives the XXH3 hash of a string.",
			Syntax:  "key",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "get", Arity: 2, Since: "1.0.0", Flags: ReadOnly | Fast, Categories: CatString,
			Summary: "Reads a string.",
			Syntax:  "key",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "getdel", Arity: 2, Since: "6.2.0", Flags: Write | Fast, Categories: CatString,
			Summary: "Reads a string and removes it.",
			Syntax:  "key",
			Keys:    []KeySpec{{Flags: RW | Access | Delete, Index: 1}},
		},
		{
			Name: "getex", Arity: -2, Since: "6.2.0", Flags: Write | Fast, Categories: CatString,
			Summary: "Reads a string and changes its expiry.",
			Syntax:  "key [EX seconds:integer | PX milliseconds:integer | EXAT unix-time-seconds:unix-time | PXAT unix-time-milliseconds:unix-time | PERSIST]",
			Keys:    []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		},
		{
			Name: "getrange", Arity: 4, Since: "2.4.0", Flags: ReadOnly, Categories: CatString,
			Summary: "Reads part of a string.",
			Syntax:  "key start:integer end:integer",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "getset", Arity: 3, Since: "1.0.0", Flags: Write | DenyOOM | Fast, Categories: CatString,
			Summary: "Writes a string and gives the old one.",
			Syntax:  "key value",
			Keys:    []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		},
		{
			Name: "incr", Arity: 2, Since: "1.0.0", Flags: Write | DenyOOM | Fast, Categories: CatString,
			Summary: "Adds 1 to a counter.",
			Syntax:  "key",
			Keys:    []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		},
		{
			Name: "incrby", Arity: 3, Since: "1.0.0", Flags: Write | DenyOOM | Fast, Categories: CatString,
			Summary: "Adds to a counter.",
			Syntax:  "key increment:integer",
			Keys:    []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		},
		{
			Name: "incrbyfloat", Arity: 3, Since: "2.6.0", Flags: Write | DenyOOM | Fast, Categories: CatString,
			Summary: "Adds a decimal number to a counter.",
			Syntax:  "key increment:double",
			Keys:    []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		},
		{
			Name: "increx", Arity: -2, Since: "8.8.0", Flags: Write | DenyOOM | Fast, Categories: CatString,
			Summary: "Adds to a number within bounds, and sets its expiry.",
			Syntax: "key [BYFLOAT increment:double | BYINT increment:integer] [SATURATE] [LBOUND lowerbound] [UBOUND upperbound] " +
				"[EX seconds:integer | PX milliseconds:integer | EXAT unix-time-seconds:unix-time | PXAT unix-time-milliseconds:unix-time | PERSIST] [ENX]",
			Keys: []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		},
		{
			Name: "lcs", Arity: -3, Since: "7.0.0", Flags: ReadOnly, Categories: CatString,
			Summary: "Finds the longest subsequence that two strings share.",
			Syntax:  "key1:key key2:key [LEN] [IDX] [MINMATCHLEN min-match-len:integer] [WITHMATCHLEN]",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1, Last: 1}},
		},
		{
			Name: "mget", Arity: -2, Since: "1.0.0", Flags: ReadOnly | Fast, Categories: CatString,
			Summary: "Reads several strings.",
			Syntax:  "key...",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1, Last: -1}},
			Tips:    []string{"request_policy:multi_shard"},
		},
		{
			Name: "mset", Arity: -3, Since: "1.0.1", Flags: Write | DenyOOM, Categories: CatString,
			Summary: "Writes several strings.",
			Syntax:  "(key value)...",
			Keys:    []KeySpec{{Flags: OW | Update, Index: 1, Last: -1, Step: 2}},
			Tips:    []string{"request_policy:multi_shard", "response_policy:all_succeeded"},
		},
		{
			Name: "msetex", Arity: -4, Since: "9.1.0", Flags: Write | DenyOOM, Categories: CatString,
			Summary: "Writes several strings, with one expiry.",
			Syntax:  "numkeys:integer (key value)... [NX | XX] [EX seconds:integer | PX milliseconds:integer | EXAT unix-time-seconds:unix-time | PXAT unix-time-milliseconds:unix-time | KEEPTTL]",
			Keys:    []KeySpec{{Flags: OW | Update, Index: 1, Counted: true, Step: 2}},
			Tips:    []string{"request_policy:multi_shard", "response_policy:all_succeeded"},
		},
		{
			Name: "msetnx", Arity: -3, Since: "1.0.1", Flags: Write | DenyOOM, Categories: CatString,
			Summary: "Writes several strings if none of the keys is present.",
			Syntax:  "(key value)...",
			Keys:    []KeySpec{{Flags: OW | Insert, Index: 1, Last: -1, Step: 2}},
		},
		{
			Name: "psetex", Arity: 4, Since: "2.6.0", Flags: Write | DenyOOM, Categories: CatString,
			Summary: "Writes a string that expires in so many milliseconds.",
			Syntax:  "key milliseconds:integer value",
			Keys:    []KeySpec{{Flags: OW | Update, Index: 1}},
		},
		{
			Name: "set", Arity: -3, Since: "1.0.0", Flags: Write | DenyOOM, Categories: CatString,
			Summary: "Writes a string, whatever the key held.",
			Syntax:  "key value [NX | XX | IFEQ comparison-value | IFNE comparison-value | IFDEQ digest | IFDNE digest] [GET] [EX seconds:integer | PX milliseconds:integer | EXAT unix-time-seconds:unix-time | PXAT unix-time-milliseconds:unix-time | KEEPTTL]",
			Keys:    []KeySpec{{Flags: RW | Access | Update | VariableFlags, Index: 1}}, findKeys: setKeys,
		},
		{
			Name: "setex", Arity: 4, Since: "2.0.0", Flags: Write | DenyOOM, Categories: CatString,
			Summary: "Writes a string that expires in so many seconds.",
			Syntax:  "key seconds:integer value",
			Keys:    []KeySpec{{Flags: OW | Update, Index: 1}},
		},
		{
			Name: "setnx", Arity: 3, Since: "1.0.0", Flags: Write | DenyOOM | Fast, Categories: CatString,
			Summary: "Writes a string if the key is missing.",
			Syntax:  "key value",
			Keys:    []KeySpec{{Flags: OW | Insert, Index: 1}},
		},
		{
			Name: "setrange", Arity: 4, Since: "2.2.0", Flags: Write | DenyOOM, Categories: CatString,
			Summary: "Writes over part of a string.",
			Syntax:  "key offset:integer value",
			Keys:    []KeySpec{{Flags: RW | Update, Index: 1}},
		},
		{
			Name: "strlen", Arity: 2, Since: "2.2.0", Flags: ReadOnly | Fast, Categories: CatString,
			Summary: "Measures a string.",
			Syntax:  "key",
			Keys:    []KeySpec{{Flags: RO, Index: 1}},
		},
		{
			Name: "substr", Arity: 4, Since: "1.0.0", Flags: ReadOnly, Categories: CatString,
			Summary: "The old name of GETRANGE.",
			Syntax:  "key start:integer end:integer",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
		},
	}
}
