package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/console"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox"
)

// clockTime is how the time of an event or a command is shown.
const clockTime = "15:04:05.000"

func eventsVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "events",
		Short:   "Print the journal: who decided what, and why",
		Example: examples("events", "events -f --json"),
		Args:    noArgs,
	}
	asJSON := cmd.Flags().Bool("json", false, "print one JSON object a line")
	follow := cmd.Flags().BoolP("follow", "f", false, "go on printing events as they happen")
	cmd.RunE = onSandbox(func(ctx context.Context, s sandbox.Control, _ []string) error {
		show := printEvent
		if *asJSON {
			show = printJSON
		}
		if *follow {
			return followEvents(ctx, s, 0, show)
		}
		events, err := s.Events(ctx, 0)
		for _, e := range events {
			show(e)
		}
		return err
	})
	return cmd
}

func followEvents(ctx context.Context, s sandbox.Control, after uint64, show func(event.Event)) error {
	events, err := s.FollowEvents(ctx, after)
	if err != nil {
		return unlessInterrupted(ctx, err)
	}
	for e := range events {
		show(e)
	}
	return nil
}

func printEvent(e event.Event) {
	say("%s  %-18s  %s", e.Time.Local().Format(clockTime), e.Kind, e.Text)
}

func printJSON[T any](value T) { fmt.Println(console.JSON(value)) }
