package command

func transactionsSpecs() []Spec {
	return []Spec{
		{
			Name: "discard", Arity: 1, Since: "2.0.0", Flags: NoScript | Loading | Stale | Fast | AllowBusy, Categories: CatTransaction,
		},
		{
			Name: "exec", Arity: 1, Since: "1.2.0", Flags: NoScript | Loading | Stale | SkipSlowlog, Categories: CatTransaction,
		},
		{
			Name: "multi", Arity: 1, Since: "1.2.0", Flags: NoScript | Loading | Stale | Fast | NoMulti | AllowBusy, Categories: CatTransaction,
		},
		{
			Name: "unwatch", Arity: 1, Since: "2.2.0", Flags: NoScript | Loading | Stale | Fast | AllowBusy, Categories: CatTransaction,
		},
		{
			Name: "watch", Arity: -2, Since: "2.2.0", Flags: NoScript | Loading | Stale | Fast | NoMulti | AllowBusy, Categories: CatTransaction,
			Keys: []KeySpec{{Flags: RO, Index: 1, Last: -1}},
		},
	}
}
