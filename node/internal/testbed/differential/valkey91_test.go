package differential_test

import (
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/flavor"
)

// fromValkey91 lists the faults of Valkey 9.1.0 that a node does not copy.
func fromValkey91() []difference {
	return []difference{
		{
			what:        "MSETEX is not routed: it takes keys of any slots, and a transaction does not count them.",
			avoid:       func(args []string) bool { return args[0] == "MSETEX" && leavesTheSlot(args) },
			avoidNested: func(args []string) bool { return args[0] == "MSETEX" },
		},
		{
			what:          "Once a script has made a call with keys in several slots, later scripts are told that their keys are not local.",
			avoidInScript: leavesTheSlot,
		},
	}
}

// leavesTheSlot reports whether a mistake has given a command a key without the tag.
func leavesTheSlot(args []string) bool {
	spec, err := command.Of(flavor.Valkey91).Resolve(args)
	return err == nil && slices.ContainsFunc(spec.AppendKeys(nil, args), func(key command.Key) bool {
		return !strings.HasPrefix(args[key.Index], tag)
	})
}
