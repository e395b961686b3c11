package main

import (
	"context"
	"fmt"
	"strconv"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/console"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox"
)

func monitorVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "monitor",
		Short: "Print every client command on every node",
		Long: `Print every client command on every node as it is answered: the time, the node,
the slot, the client, the command, and the redirect or error that it got.
A script's calls are marked [lua], and come before the script itself. Passwords
are hidden. Under more traffic than can be printed, it says how many commands it
dropped. exec --fail-on and --forbid miss none.`,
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
		var dropped dropCount
		defer dropped.report()
		for c := range commands {
			dropped.add(c.Dropped)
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
	if c.InScript {
		c.Client += " [lua]"
	}
	say("%s  %d  slot %-5s  %s  %s%s", c.Time.Local().Format(clockTime), c.Node, slot, c.Client, console.Words(c.Args), outcome)
}

// dropCount says how many commands have been dropped, soon after and not too often.
type dropCount struct {
	mu              sync.Mutex
	total, reported int
}

func (d *dropCount) add(n int) {
	const gatherFor = 500 * time.Millisecond
	d.mu.Lock()
	defer d.mu.Unlock()
	if n > 0 && d.total == d.reported {
		time.AfterFunc(gatherFor, d.report)
	}
	d.total += n
}

func (d *dropCount) report() {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.total > d.reported {
		notice(fmt.Sprintf("dropped %s in all, which came faster than they could be printed", input.Plural(d.total, "command")))
		d.reported = d.total
	}
}
