package command

func fieldExpirySpecs() []Spec {
	const fields = " (FIELDS numfields:integer field...)"
	setter := func(name, time, summary string) Spec {
		return Spec{
			Name: name, Arity: -6, Since: "7.4.0", Flags: Write | DenyOOM | Fast, Categories: CatHash,
			Summary: summary,
			Syntax:  "key " + time + " [NX | XX | GT | LT]" + fields,
			Keys:    []KeySpec{{Flags: RW | Update, Index: 1}},
		}
	}
	getter := func(name, summary string) Spec {
		return Spec{
			Name: name, Arity: -5, Since: "7.4.0", Flags: ReadOnly | Fast, Categories: CatHash,
			Summary: summary,
			Syntax:  "key" + fields,
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
		}
	}
	return []Spec{
		setter("hexpire", "seconds:integer", "Has fields expire after some seconds."),
		setter("hexpireat", "unix-time-seconds:unix-time", "Has fields expire at a time in seconds."),
		setter("hpexpire", "milliseconds:integer", "Has fields expire after some milliseconds."),
		setter("hpexpireat", "unix-time-milliseconds:unix-time", "Has fields expire at a time in milliseconds."),
		getter("hexpiretime", "Tells when fields expire, in seconds."),
		getter("hpexpiretime", "Tells when fields expire, in milliseconds."),
		getter("hpttl", "Tells how many milliseconds fields have left."),
		getter("httl", "Tells how many seconds fields have left."),
		{
			Name: "hpersist", Arity: -5, Since: "7.4.0", Flags: Write | Fast, Categories: CatHash,
			Summary: "Keeps fields from expiring.",
			Syntax:  "key" + fields,
			Keys:    []KeySpec{{Flags: RW | Update, Index: 1}},
		},
	}
}
