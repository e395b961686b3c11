package command

// migrationSpecs are the subcommands of CLUSTER for atomic slot migration.
func migrationSpecs() []Spec {
	const flags, ranges = NoAsyncLoading | Admin | Stale, "(start-slot:integer end-slot:integer)..."
	return []Spec{
		{
			Name: "cluster|cancelslotmigrations", Arity: 2, Since: "9.0.0", Flags: flags,
			Summary: "Calls off every migration from this node.",
		},
		{
			Name: "cluster|flushslot", Arity: -3, Since: "9.0.0", Flags: Write | NoAsyncLoading | Admin, Categories: CatKeyspace,
			Summary: "Deletes the keys of a slot, in all databases.",
			Syntax:  "slot:integer [ASYNC | SYNC]",
		},
		{
			Name: "cluster|getslotmigrations", Arity: 2, Since: "9.0.0", Flags: flags,
			Summary: "Lists the migrations to and from this node, running and recent.",
		},
		{
			Name: "cluster|migrateslots", Arity: -4, Since: "9.0.0", Flags: flags,
			Summary: "Moves slots to other nodes, whole and with their keys.",
			Syntax:  "(SLOTSRANGE " + ranges + " NODE node-id)...",
		},
		{
			Name: "cluster|migration", Arity: -4, Since: "8.4.0", Flags: flags,
			Summary: "Fetches slots from another node, whole and with their keys, or shows or cancels that.",
			Syntax:  "(IMPORT " + ranges + " | CANCEL (ID task-id | ALL) | STATUS (ID task-id | ALL))",
		},
		{
			Name: "cluster|syncslots", Arity: -3, Since: "9.0.0", Flags: flags | MayReplicate,
			Summary: "Is what nodes say to each other in an atomic slot migration.",
		},
	}
}

func trimSlotsSpecs() []Spec {
	return []Spec{{
		Name: "trimslots", Arity: -5, Since: "8.4.0", Flags: Write, Categories: CatKeyspace | CatDangerous,
		Summary: "Deletes the keys of slots that this node does not serve.",
		Syntax:  "(RANGES numranges:integer (startslot:integer endslot:integer)...)",
	}}
}
