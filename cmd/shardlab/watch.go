package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui"
)

func watchVerb() *cobra.Command {
	return &cobra.Command{
		Use:   "watch",
		Short: "Open the live view of a running sandbox",
		Long: `Open the live view of a running sandbox. Quitting leaves it running.
Off a terminal it prints events instead.`,
		Example: examples("watch"),
		Args:    noArgs,
		RunE:    onSandbox(func(ctx context.Context, s sandbox.Control, _ []string) error { return watch(ctx, s, "") }),
	}
}

// watch prints a greeting, and then shows a sandbox until the user quits or ctx
// ends. It misses no event that a reader of the greeting causes.
func watch(ctx context.Context, s sandbox.Control, greeting string) error {
	status, err := s.Status(ctx)
	if err != nil {
		return unlessInterrupted(ctx, err)
	}
	fmt.Print(greeting)
	if !isInteractive() {
		return followEvents(ctx, s, status.LastEvent, printEvent)
	}
	return tui.Run(ctx, s)
}
