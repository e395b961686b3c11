package main

import (
	"context"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/sandbox"
)

func exportVerb() *cobra.Command {
	cmd := actionVerb(findAction("export"))
	cmd.Example = examples("export ./cluster")
	cmd.ValidArgsFunction = cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		// The sandbox's process has a working directory of its own.
		out, err := filepath.Abs(args[0])
		if err != nil {
			return err
		}
		err = onSandbox(func(ctx context.Context, s sandbox.Control, _ []string) error {
			return runAction(ctx, s, actionLine(cmd, out)...)
		})(cmd, args)
		if !isNotRunning(err) {
			return err
		}
		return runAction(cmd.Context(), stopped(sandboxDir(cmd)), actionLine(cmd, out)...)
	}
	return cmd
}
