package command

func hyperloglogSpecs() []Spec {
	return []Spec{
		{
			Name: "pfadd", Arity: -2, Since: "2.8.9", Flags: Write | DenyOOM | Fast, Categories: CatHyperLogLog,
			Summary: "Shows elements to a HyperLogLog.",
			Syntax:  "key [element]...",
			Keys:    []KeySpec{{Flags: RW | Insert, Index: 1}},
		},
		{
			Name: "pfcount", Arity: -2, Since: "2.8.9", Flags: ReadOnly | MayReplicate, Categories: CatHyperLogLog,
			Summary: "Estimates how many distinct elements HyperLogLogs have seen.",
			Syntax:  "key...",
			Keys:    []KeySpec{{Flags: RW | Access, Index: 1, Last: -1}},
		},
		{
			Name: "pfmerge", Arity: -2, Since: "2.8.9", Flags: Write | DenyOOM, Categories: CatHyperLogLog,
			Summary: "Folds HyperLogLogs into one.",
			Syntax:  "destkey:key [sourcekey:key]...",
			Keys:    []KeySpec{{Flags: RW | Access | Insert, Index: 1}, {Flags: RO | Access, Index: 2, Last: -1}},
		},
	}
}
