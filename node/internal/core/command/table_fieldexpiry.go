package command

func fieldExpirySpecs() []Spec {
	const (
		fields = " (FIELDS numfields:integer field...)"
		times  = "EX seconds:integer | PX milliseconds:integer | EXAT unix-time-seconds:unix-time | PXAT unix-time-milliseconds:unix-time"
	)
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
		{
			Name: "hgetdel", Arity: -5, Since: "8.0.0", Flags: Write | Fast, Categories: CatHash,
			Summary: "Returns fields and deletes them.",
			Syntax:  "key" + fields,
			Keys:    []KeySpec{{Flags: RW | Access | Delete, Index: 1}},
		},
		{
			Name: "hgetex", Arity: -5, Since: "8.0.0", Flags: Write | Fast, Categories: CatHash,
			Summary: "Returns fields and changes when they expire.",
			Syntax:  "key [" + times + " | PERSIST]" + fields,
			Keys:    []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		},
		{
			Name: "hsetex", Arity: -6, Since: "8.0.0", Flags: Write | DenyOOM | Fast, Categories: CatHash,
			Summary: "Sets fields and when they expire.",
			Syntax:  "key [FNX | FXX] [" + times + " | KEEPTTL] (FIELDS numfields:integer (field value)...)",
			Keys:    []KeySpec{{Flags: RW | Update, Index: 1}},
		},
	}
}
