package command

// Redis 8's arrays, vector sets and HOTKEYS are not built. Their rows let clients route them, and ACLs name them.

func arraySpecs() []Spec {
	row := func(name string, arity int, flags Flags, key KeyFlags, syntax string) Spec {
		return Spec{
			Name: name, Arity: arity, Since: "8.8.0", Flags: flags | Unbuilt, Categories: CatArray,
			Summary: "Would work on an array, which is not built.", Syntax: "key " + syntax, Keys: []KeySpec{{Flags: key, Index: 1}},
		}
	}
	const reads, grows, span = RO | Access, Write | DenyOOM, "start:integer end:integer"
	return []Spec{
		row("arcount", 2, ReadOnly|Fast, reads, ""),
		row("ardel", -3, Write|Fast, RW|Delete, "index:integer..."),
		row("ardelrange", -4, Write, RW|Delete, "("+span+")..."),
		row("arget", 3, ReadOnly|Fast, reads, "index:integer"),
		row("argetrange", 4, ReadOnly, reads, span),
		row("argrep", -6, ReadOnly, reads,
			"start end (EXACT string | MATCH string | GLOB pattern | RE pattern)... [AND | OR | LIMIT limit:integer | WITHVALUES | NOCASE]..."),
		row("arinfo", -2, ReadOnly, reads, "[FULL]"),
		row("arinsert", -3, grows|Fast, RW|Update, "value..."),
		row("arlastitems", -3, ReadOnly, reads, "count:integer [REV]"),
		row("arlen", 2, ReadOnly|Fast, reads, ""),
		row("armget", -3, ReadOnly|Fast, reads, "index:integer..."),
		row("armset", -4, grows|Fast, RW|Update, "(index:integer value)..."),
		row("arnext", 2, ReadOnly|Fast, reads, ""),
		row("arop", -5, ReadOnly, reads, span+" (SUM | MIN | MAX | AND | OR | XOR | MATCH value | USED)"),
		row("arring", -4, grows, RW|Update, "size:integer value..."),
		row("arscan", -4, ReadOnly, reads, span+" [LIMIT limit:integer]"),
		row("arseek", 3, Write|Fast, RW|Update, "index:integer"),
		row("arset", -4, grows|Fast, RW|Update, "index:integer value..."),
	}
}

func vectorSetSpecs() []Spec {
	row := func(name string, arity int, flags Flags, syntax string) Spec {
		return Spec{
			Name: name, Arity: arity, Since: "8.0.0", Flags: flags | Unbuilt,
			Summary: "Would work on a vector set, which is not built.", Syntax: "key " + syntax, Keys: []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		}
	}
	return []Spec{
		row("vadd", -5, Write|DenyOOM, "[REDUCE dim:integer] (FP32 | VALUES) vector element [option...]"),
		row("vcard", 2, ReadOnly|Fast, ""),
		row("vdim", 2, ReadOnly|Fast, ""),
		row("vemb", -3, ReadOnly|Fast, "element [RAW]"),
		row("vgetattr", 3, ReadOnly|Fast, "element"),
		row("vinfo", 2, ReadOnly|Fast, ""),
		row("vismember", 3, ReadOnly, "element"),
		row("vlinks", -3, ReadOnly|Fast, "element [WITHSCORES]"),
		row("vrandmember", -2, ReadOnly, "[count:integer]"),
		row("vrange", -4, ReadOnly, "start end [count:integer]"),
		row("vrem", 3, Write, "element"),
		row("vsetattr", 4, Write|Fast, "element json"),
		row("vsim", -4, ReadOnly, "(ELE | FP32 | VALUES) vector-or-element [option...]"),
	}
}

func hotKeysSpecs() []Spec {
	const summary, special = "Would track the busiest keys, which is not built.", "request_policy:special"
	row := func(name string, arity int, syntax string, tips ...string) Spec {
		return Spec{Name: "hotkeys|" + name, Arity: arity, Since: "8.6.0", Flags: Admin | NoScript | Unbuilt, Summary: summary, Syntax: syntax, Tips: tips}
	}
	return []Spec{{
		Name: "hotkeys", Arity: -2, Since: "8.6.0", Summary: summary,
		Subcommands: []Spec{
			row("get", 2, "", "nondeterministic_output", special, "response_policy:special"),
			{Name: "hotkeys|help", Arity: 2, Since: "8.6.1", Flags: Loading | Stale, Summary: "Lists the subcommands."},
			row("reset", 2, "", special),
			row("start", -2, "METRICS count:integer [CPU] [NET] [COUNT k:integer] [DURATION seconds:integer] [SAMPLE ratio:integer] [SLOTS count:integer slot:integer...]", special),
			row("stop", 2, "", special),
		},
	}}
}
