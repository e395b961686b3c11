package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/sandbox"
)

// The groups in which help lists the verbs.
const (
	groupLifecycle = "lifecycle"
	groupData      = "data"
	groupAction    = "action"
	groupLook      = "look"
	groupLearn     = "learn"
)

func newRoot() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "shardlab",
		Short: "Run a Valkey/Redis cluster in one process, break it, and watch",
		Long: `Run a Valkey/Redis cluster in one process, break it, and watch.

A NODE is a port (30002), a position (2), host:port, a node ID or its prefix,
key:foo or slot:866 (the primary that serves it now), or replica-of:NODE.
Where several are taken, zone:a is all the nodes of a zone.`,
		Example: examples("up -d", "kill key:foo", "status", "stop"),
		Version: version(),
		Args:    unknownVerb,
		RunE:    func(cmd *cobra.Command, _ []string) error { return cmd.Help() },

		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.PersistentFlags().String("dir", "", "keep the sandbox in `DIR` (default $SHARDLAB_DIR, or else ./.shardlab)")
	_ = root.MarkPersistentFlagDirname("dir")
	root.SetVersionTemplate("shardlab {{.Version}}\n")
	root.SetFlagErrorFunc(flagError)

	addGroup(root, groupLifecycle, "Start and stop:", upVerb(), startVerb(), createVerb(), stopVerb(), restartVerb(),
		cleanVerb(), cleanLogsVerb(), execVerb(), exploreVerb(), serverVerb(), exportVerb())
	addGroup(root, groupData, "Data and state:", cliVerb(), actionVerb(findAction("keys")), importVerb(), stateVerb("save"), stateVerb("reset"))
	addGroup(root, groupAction, "Break and mend:")
	addGroup(root, groupLook, "Look:", statusVerb(), watchVerb(), eventsVerb(), monitorVerb(), loadVerb(),
		tailVerb(), tailAllVerb(), callVerb(), recordVerb(), replayVerb(), diagramVerb(), envVerb())
	addGroup(root, groupLearn, "Learn:", playVerb(), presetsVerb())
	root.AddCommand(versionVerb(), bindingVerb())
	addCompletionVerb(root)
	for _, action := range sandbox.Actions() {
		if !slices.Contains(verbNames(root), action.Name) {
			root.AddCommand(actionVerb(action))
		}
	}
	return root
}

func addGroup(root *cobra.Command, id, title string, verbs ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: id, Title: title})
	for _, verb := range verbs {
		verb.GroupID = id
		root.AddCommand(verb)
	}
}

func verbNames(root *cobra.Command) []string {
	var names []string
	for _, verb := range root.Commands() {
		if !verb.Hidden {
			names = append(names, verb.Name())
		}
	}
	return names
}
