package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/sandbox"
)

func loadVerb() *cobra.Command {
	cmd := actionVerb(findAction("load"))
	cmd.RunE = onSandbox(func(ctx context.Context, s sandbox.Control, _ []string) error {
		// Ctrl-C is how a load ends, so it asks for the last reads and the counts
		// where another action would be abandoned.
		running, abandon := context.WithCancel(context.WithoutCancel(ctx))
		defer abandon()
		defer context.AfterFunc(ctx, func() {
			if s.Run(running, []string{"load", "--stop"}, nil) != nil {
				abandon()
			}
		})()
		return runAction(running, s, actionLine(cmd)...)
	})
	return cmd
}
