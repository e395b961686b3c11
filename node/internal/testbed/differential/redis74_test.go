package differential_test

// fromRedis74 lists the faults of Redis 7.4 that a node does not copy.
func fromRedis74() []difference {
	return []difference{{
		what:        "In a transaction or a script, SCAN with TYPE leaves out the keys of other slots.",
		avoidNested: func(args []string) bool { return args[0] == "SCAN" && has(args, "TYPE") },
	}}
}
