package main

import (
	"context"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/console"
	"github.com/shardlab/shardlab/sandbox"
)

func monitorVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "monitor",
		Short: "Print every client command on every node",
		Long: `Print every client command on every node as it is answered: the time, the node,
the slot, the client, the command, and the redirect or error that it got.
Passwords are hidden. Under more traffic than can be printed, some is left out.`,
		Example: examples("monitor", "monitor --errors --json"),
		Args:    noArgs,
	}
	asJSON := cmd.Flags().Bool("json", false, "print one JSON object a line")
	onlyErrors := cmd.Flags().Bool("errors", false, "print only the commands that got a redirect or an error")
	cmd.RunE = onSandbox(func(ctx context.Context, s sandbox.Control, _ []string) error {
		commands, err := s.FollowCommands(ctx)
		if err != nil {
			return unlessInterrupted(ctx, err)
		}
		notice("watching every node; Ctrl-C ends it")
		for c := range commands {
			switch {
			case *onlyErrors && c.Err == "":
			case *asJSON:
				printJSON(c)
			default:
				printCommand(c)
			}
		}
		return nil
	})
	return cmd
}

func printCommand(c sandbox.Command) {
	slot, outcome := "-", ""
	if c.Slot >= 0 {
		slot = strconv.Itoa(c.Slot)
	}
	if c.Err != "" {
		outcome = "  -> " + c.Err
	}
	say("%s  %d  slot %-5s  %s  %s%s", c.Time.Local().Format(clockTime), c.Node, slot, c.Client, console.Words(c.Args), outcome)
}
