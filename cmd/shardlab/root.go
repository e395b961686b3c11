package main

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox"
)

// The groups in which help lists the verbs.
const (
	groupLifecycle = "lifecycle"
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
key:foo or slot:866 (the primary that serves it now), or replica-of:NODE.`,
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
		cleanVerb(), cleanLogsVerb(), execVerb(), serverVerb(), exportVerb())
	addGroup(root, groupAction, "Break and mend:")
	addGroup(root, groupLook, "Look:", statusVerb(), watchVerb(), eventsVerb(), monitorVerb(), loadVerb(),
		tailVerb(), tailAllVerb(), callVerb(), envVerb())
	addGroup(root, groupLearn, "Learn:", playVerb(), presetsVerb())
	root.AddCommand(versionVerb())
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

// examples lays out command lines for help. Each lacks the program's name.
func examples(lines ...string) string { return "  shardlab " + strings.Join(lines, "\n  shardlab ") }

func verbNames(root *cobra.Command) []string {
	var names []string
	for _, verb := range root.Commands() {
		if !verb.Hidden {
			names = append(names, verb.Name())
		}
	}
	return names
}

func unknownVerb(root *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	return usageErrorf("unknown verb %q; %s", args[0], cmp.Or(didYouMean(args[0], verbNames(root)), "shardlab --help lists them"))
}

func flagError(cmd *cobra.Command, err error) error {
	// A misspelt verb makes all of its flags unknown.
	if !cmd.HasParent() && cmd.Flags().NArg() > 0 {
		return unknownVerb(cmd, cmd.Flags().Args())
	}
	var hint string
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		var names []string
		cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
		hint = didYouMean("--"+cmp.Or(unknown.GetSpecifiedShortnames(), unknown.GetSpecifiedName()), names)
	}
	// What strconv has to add is Go's business, not the user's.
	message, _, _ := strings.Cut(err.Error(), ": strconv.")
	return usageErrorf("%s; %s", message, cmp.Or(hint, "see "+cmd.CommandPath()+" --help"))
}

// didYouMean offers the known word that is closest to a misspelt one, if any is close.
func didYouMean(word string, known []string) string {
	nearest := input.Nearest(word, known)
	if nearest == "" {
		return ""
	}
	return "did you mean " + nearest + "?"
}

// takes checks the number of a verb's arguments. A most of -1 is any number.
func takes(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		example, _, _ := strings.Cut(strings.TrimSpace(cmd.Example), "\n")
		switch {
		case len(args) < least:
			return usageErrorf("%s needs %s, as in: %s", cmd.Name(), strings.TrimPrefix(cmd.Use, cmd.Name()+" "), example)
		case most >= 0 && len(args) > most:
			return usageErrorf("%s: unexpected argument %q; see %s --help", cmd.Name(), args[most], cmd.CommandPath())
		}
		return nil
	}
}

var noArgs = takes(0, 0)
