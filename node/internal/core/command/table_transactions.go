package command

func transactionsSpecs() []Spec {
	return []Spec{
		{
			Name: "discard", Arity: 1, Since: "2.0.0", Flags: NoScript | Loading | Stale | Fast | AllowBusy, Categories: CatTransaction,
			Summary: "Drops the queued commands.",
		},
		{
			Name: "exec", Arity: 1, Since: "1.2.0", Flags: NoScript | Loading | Stale | SkipSlowlog, Categories: CatTransaction,
			Summary: "Runs the queued commands as one.",
		},
		{
			Name: "multi", Arity: 1, Since: "1.2.0", Flags: NoScript | Loading | Stale | Fast | NoMulti | AllowBusy, Categories: CatTransaction,
			Summary: "Starts to queue commands.",
		},
		{
			Name: "unwatch", Arity: 1, Since: "2.2.0", Flags: NoScript | Loading | Stale | Fast | AllowBusy, Categories: CatTransaction,
			Summary: "Ends WATCH.",
		},
		{
			Name: "watch", Arity: -2, Since: "2.2.0", Flags: NoScript | Loading | Stale | Fast | NoMulti | AllowBusy, Categories: CatTransaction,
			Summary: "Has the next EXEC fail if these keys change.",
			Syntax:  "key...",
			Keys:    []KeySpec{{Flags: RO, Index: 1, Last: -1}},
		},
	}
}
