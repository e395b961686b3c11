package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/sandbox"
)

func callVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "call CMD...",
		Short: "Send a command to every node",
		Long: `Send a command to every node in turn, and print the replies. On a terminal each
line starts with its node's port. It fails if a node is down or paused, but not
over an error reply, such as MOVED.
Where a command wants a node's ID, any NODE will do.

A node that is silent for a second does not hold up the next, though on a pipe
the replies keep the nodes' order. It is given up after ten node timeouts, and
20 s at least, unless the command blocks by design, as BLPOP and WAIT do.`,
		Example: examples("call dbsize", "call config set maxmemory 64mb", "call --node key:foo get foo", "call -c --node 1 set foo bar"),
		Args:    takes(1, -1),
	}
	// A -1 among the command's arguments is no flag.
	cmd.Flags().SetInterspersed(false)
	only := cmd.Flags().String("node", "", "send it to this `NODE` alone")
	follow := cmd.Flags().BoolP("cluster", "c", false, "follow MOVED and ASK, as valkey-cli -c does")
	timeout := cmd.Flags().Duration("timeout", 0, "give up on a node after this long, whatever the command; 0 is never")
	cmd.RunE = onSandbox(func(ctx context.Context, s sandbox.Control, args []string) (err error) {
		if *timeout < 0 {
			return usageErrorf("call: --timeout cannot be negative")
		}
		c := caller{sandbox: s, args: args, follow: *follow, limit: *timeout}
		if c.status, err = s.Status(ctx); err != nil {
			return err
		}
		if !cmd.Flags().Changed("timeout") {
			c.limit = usualLimit(args, time.Duration(c.status.NodeTimeoutMillis)*time.Millisecond)
		}
		nodes := c.status.Nodes
		if *only != "" {
			if nodes, err = c.status.FindAll(*only); err != nil {
				return err
			}
		}
		return callEach(ctx, c, nodes)
	})
	return cmd
}
