package main

import (
	"context"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/console"
	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox"
)

func callVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "call CMD...",
		Short: "Send a command to every node",
		Long: `Send a command to every node in turn, and print the replies. On a terminal each
line starts with its node's port. It fails if a node is down or paused, but not
over an error reply, such as MOVED.`,
		Example: examples("call dbsize", "call config set maxmemory 64mb", "call --node key:foo get foo"),
		Args:    takes(1, -1),
	}
	// A -1 among the command's arguments is no flag.
	cmd.Flags().SetInterspersed(false)
	only := cmd.Flags().String("node", "", "send it to this `NODE` alone")
	cmd.RunE = onSandbox(func(ctx context.Context, s sandbox.Control, args []string) error {
		status, err := s.Status(ctx)
		if err != nil {
			return err
		}
		nodes := status.Nodes
		if *only != "" {
			n, err := status.Find(*only)
			if err != nil {
				return err
			}
			nodes = []sandbox.NodeStatus{n}
		}
		var failure error
		for _, n := range nodes {
			if err := call(ctx, s, n, args); ctx.Err() != nil {
				return context.Cause(ctx)
			} else if err != nil {
				warn(err.Error())
				failure = exitCode(exitFailure)
			}
		}
		return failure
	})
	return cmd
}

func call(ctx context.Context, s sandbox.Control, n sandbox.NodeStatus, args []string) error {
	switch n.State {
	case sandbox.Down:
		return fmt.Errorf("%d is down: revive brings it back", n.Port)
	case sandbox.Paused:
		return fmt.Errorf("%d is paused: resume thaws it", n.Port)
	}
	reply, err := s.Do(ctx, strconv.Itoa(n.Port), args...)
	if err != nil {
		return fmt.Errorf("%d: %w", n.Port, err)
	}
	var label string
	if console.IsTerminal(os.Stdout) {
		label = fmt.Sprint(n.Port, ": ")
	}
	for line := range strings.SplitSeq(strings.TrimSuffix(console.Text(plainReply(reply)), "\n"), "\n") {
		fmt.Println(label + line)
	}
	return nil
}

// plainReply lays a reply out as valkey-cli does for a pipe: each value bare, on a line.
func plainReply(reply node.Reply) string {
	if reply.Type != node.ArrayReply {
		return reply.Text
	}
	lines := make([]string, len(reply.Items))
	for i, item := range reply.Items {
		lines[i] = plainReply(item)
	}
	return strings.Join(lines, "\n")
}
