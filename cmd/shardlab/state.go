package main

import (
	"context"
	"encoding/json"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/sandbox"
)

// stateVerb makes a verb of an action that a stopped sandbox takes too.
func stateVerb(name string) *cobra.Command {
	cmd := actionVerb(findAction(name))
	whileRunning := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		err := whileRunning(cmd, args)
		if dir := sandboxDir(cmd); isNotRunning(err) && hasSandbox(dir) {
			return runAction(cmd.Context(), stopped(dir), actionLine(cmd, args...)...)
		}
		return err
	}
	cmd.ValidArgsFunction = completeStates
	return cmd
}

func hasSandbox(dir string) bool {
	_, err := sandbox.LogFiles(dir)
	return err == nil
}

// stopped is the directory of a sandbox that does not run.
type stopped string

func (dir stopped) Run(ctx context.Context, args []string, report func(sandbox.Report)) error {
	return sandbox.RunStopped(ctx, string(dir), args, report)
}

func completeStates(cmd *cobra.Command, args []string, _ string) (names []string, _ cobra.ShellCompDirective) {
	list := func(ctx context.Context, s runner) error {
		return s.Run(ctx, []string{"save", "--list", "--json"}, func(r sandbox.Report) {
			var states []sandbox.SavedState
			_ = json.Unmarshal([]byte(r.Text), &states) // With none, nothing is offered.
			for _, state := range states {
				names = append(names, state.Name)
			}
		})
	}
	if len(args) == 0 && isNotRunning(onSandbox(func(ctx context.Context, s sandbox.Control, _ []string) error { return list(ctx, s) })(cmd, nil)) {
		_ = list(cmd.Context(), stopped(sandboxDir(cmd)))
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
