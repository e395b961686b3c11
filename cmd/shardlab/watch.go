package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/sandbox"
)

func watchVerb() *cobra.Command {
	return &cobra.Command{
		Use:   "watch",
		Short: "Open the live view of a running sandbox",
		Long: `Open the live view of a running sandbox. Quitting leaves it running.
Off a terminal it prints events instead.`,
		Example: examples("watch"),
		Args:    noArgs,
		RunE:    onSandbox(func(ctx context.Context, s sandbox.Control, _ []string) error { return watch(ctx, s) }),
	}
}

// watch shows a sandbox until the user quits, ctx ends or the sandbox stops.
func watch(ctx context.Context, s sandbox.Control) error {
	status, err := s.Status(ctx)
	if err != nil {
		return err
	}
	return followEvents(ctx, s, status.LastEvent, printEvent)
}
