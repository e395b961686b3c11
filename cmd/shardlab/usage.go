package main

import (
	"cmp"
	"errors"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/shardlab/shardlab/node/input"
)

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
