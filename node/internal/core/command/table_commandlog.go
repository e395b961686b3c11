package command

func commandLogSpecs() []Spec {
	const kinds = "(SLOW | LARGE-REQUEST | LARGE-REPLY)"
	return []Spec{{
		Name: "commandlog", Arity: -2, Since: "8.1.0",
		Summary: "Inspects commands that were slow or large.",
		Subcommands: []Spec{
			{
				Name: "commandlog|get", Arity: 4, Since: "8.1.0", Flags: Admin | Loading | Stale,
				Summary: "Lists the latest commands in a log.",
				Syntax:  "count:integer " + kinds,
				Tips:    []string{"request_policy:all_nodes", "nondeterministic_output"},
			},
			{
				Name: "commandlog|help", Arity: 2, Since: "8.1.0", Flags: Loading | Stale,
				Summary: "Lists the subcommands.",
			},
			{
				Name: "commandlog|len", Arity: 3, Since: "8.1.0", Flags: Admin | Loading | Stale,
				Summary: "Counts the commands in a log.",
				Syntax:  kinds,
				Tips:    []string{"request_policy:all_nodes", "response_policy:agg_sum", "nondeterministic_output"},
			},
			{
				Name: "commandlog|reset", Arity: 3, Since: "8.1.0", Flags: Admin | Loading | Stale,
				Summary: "Empties a log.",
				Syntax:  kinds,
				Tips:    []string{"request_policy:all_nodes", "response_policy:all_succeeded"},
			},
		},
	}}
}
