package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/sandbox"
)

func stopVerb() *cobra.Command {
	return &cobra.Command{
		Use:   "stop",
		Short: "Stop every node and keep the data",
		Long: `Stop every node cleanly and keep the data. It returns once the ports are free.
Stopping what is not running succeeds.`,
		Example: examples("stop"),
		Args:    noArgs,
		RunE: func(cmd *cobra.Command, args []string) error {
			err := onSandbox(func(ctx context.Context, s sandbox.Control, _ []string) error { return s.Stop(ctx) })(cmd, args)
			switch {
			case isNotRunning(err):
				notice("no sandbox is running in " + sandboxDir(cmd))
				return nil
			case err == nil:
				say("Stopped. The data stays in %s until you run clean.", sandboxDir(cmd))
			}
			return err
		},
	}
}
