package main

import (
	"context"
	"encoding/json"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/console"
	"github.com/shardlab/shardlab/sandbox"
)

// actionVerb makes a verb of a row in the sandbox's table of actions.
func actionVerb(action sandbox.Action) *cobra.Command {
	cmd := &cobra.Command{
		Use:               strings.TrimSpace(action.Name + " " + action.Args),
		Short:             action.Summary,
		Long:              strings.TrimSpace(strings.TrimSuffix(action.Summary, ".") + ".\n\n" + wrapHelp(action.Help)),
		Example:           examples(action.Examples...),
		GroupID:           groupAction,
		ValidArgsFunction: completeAfter(action.Name),
	}
	if action.ReadOnly {
		cmd.GroupID = groupLook
	}
	cmd.Flags().SortFlags = false
	action.Flags().VisitAll(func(f *pflag.Flag) {
		f.Value = &recorded{Value: f.Value}
		// pflag knows these for zero only in its own types.
		if f.DefValue == "0s" || f.DefValue == "[]" {
			f.DefValue = ""
		}
		cmd.Flags().AddFlag(f)
		if value, _ := pflag.UnquoteUsage(f); value == "NODE" {
			_ = cmd.RegisterFlagCompletionFunc(f.Name, completeAfter(action.Name, "--"+f.Name))
		}
	})
	cmd.Args = func(cmd *cobra.Command, args []string) error { return sandbox.CheckAction(actionLine(cmd, args...)) }
	cmd.RunE = onSandbox(func(ctx context.Context, s sandbox.Control, args []string) error {
		return runAction(ctx, s, actionLine(cmd, args...)...)
	})
	return cmd
}

// recorded is the value of an action's flag. It keeps what was typed, for the
// sandbox to parse again.
type recorded struct {
	pflag.Value
	typed []string
}

func (r *recorded) Set(text string) error {
	r.typed = append(r.typed, text)
	return r.Value.Set(text)
}

// actionLine returns an action verb's command line as the sandbox takes it.
func actionLine(cmd *cobra.Command, args ...string) []string {
	line := []string{cmd.Name()}
	cmd.Flags().Visit(func(f *pflag.Flag) {
		if value, ok := f.Value.(*recorded); ok {
			for _, text := range value.typed {
				line = append(line, "--"+f.Name+"="+text)
			}
		}
	})
	return append(append(line, "--"), args...)
}

// findAction returns a row of the table that a verb of this package builds on.
func findAction(name string) sandbox.Action {
	actions := sandbox.Actions()
	return actions[slices.IndexFunc(actions, func(a sandbox.Action) bool { return a.Name == name })]
}

// runner is a sandbox, running or stopped, that takes actions.
type runner interface {
	Run(ctx context.Context, args []string, report func(sandbox.Report)) error
}

// runAction runs an action, and prints its output and its progress.
func runAction(ctx context.Context, s runner, args ...string) error {
	return runActionExcept(ctx, s, args, nil)
}

// runActionExcept is runAction, less the lines that have been shown already.
func runActionExcept(ctx context.Context, s runner, args []string, shown map[string]bool) error {
	progress := console.NewProgress(os.Stderr)
	defer progress.Clear()
	return s.Run(ctx, args, func(r sandbox.Report) {
		if r.Waiting {
			progress.Wait(r.Text, r.Done, r.Total)
			return
		}
		if r.Progress {
			progress.Show(r.Text, r.Done, r.Total)
			return
		}
		progress.Clear()
		if text := json.RawMessage(r.Text); json.Valid(text) {
			printJSON(text) // It has escapes of its own.
		} else if !shown[r.Text] {
			say("%s", r.Text)
		}
	})
}

// completeAfter completes arguments as the sandbox would after the given words.
func completeAfter(words ...string) cobra.CompletionFunc {
	return func(cmd *cobra.Command, args []string, partial string) ([]string, cobra.ShellCompDirective) {
		var status sandbox.Status
		// Without a sandbox there are still the words that name no node.
		_ = onSandbox(func(ctx context.Context, s sandbox.Control, _ []string) (err error) {
			status, err = s.Status(ctx)
			return err
		})(cmd, nil)
		line := slices.Concat(words[:1], args, words[1:], []string{partial})
		return sandbox.CompleteAction(status, line), cobra.ShellCompDirectiveNoFileComp
	}
}
