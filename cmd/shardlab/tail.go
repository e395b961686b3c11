package main

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/logtail"
	"github.com/shardlab/shardlab/sandbox"
)

func tailVerb() *cobra.Command {
	return withTail(&cobra.Command{
		Use:     "tail NODE",
		Short:   "Follow one node's log",
		Example: examples("tail 1", "tail key:foo -n 100 --no-follow"),
		Args:    takes(1, 1),

		ValidArgsFunction: completeAfter("restart"),
	})
}

func tailAllVerb() *cobra.Command {
	return withTail(&cobra.Command{
		Use:     "tailall",
		Short:   "Follow every node's log",
		Example: examples("tailall"),
		Args:    noArgs,
	})
}

// withTail gives a verb its body: the log of the node that it names, or else all.
func withTail(cmd *cobra.Command) *cobra.Command {
	cmd.Long = cmd.Short + ". The sandbox need not be running."
	lines := cmd.Flags().UintP("lines", "n", 10, "start with the last `N` lines")
	once := cmd.Flags().Bool("no-follow", false, "print what is there and return")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if distantAPI(cmd) != "" {
			return onSandbox(func(ctx context.Context, s sandbox.Control, names []string) error {
				return tailThroughAPI(ctx, s, names, *lines, !*once)
			})(cmd, args)
		}
		if inMemory, err := tailInMemory(cmd, args, *lines, *once); inMemory {
			return err
		}
		dir := sandboxDir(cmd)
		list := func() (map[int]string, error) { return sandbox.LogFiles(dir) }
		files, err := list()
		if err != nil {
			return err
		}
		show := func(port int, line string) { say("%d | %s", port, line) }
		if len(args) == 1 {
			port, err := portOf(cmd, args[0], slices.Sorted(maps.Keys(files)))
			if err != nil {
				return err
			}
			list = func() (map[int]string, error) { return map[int]string{port: files[port]}, nil }
			show = func(_ int, line string) { say("%s", line) }
		}
		tail := logtail.New(list, *lines, show)
		if *once {
			return tail.Poll()
		}
		return tail.Follow(cmd.Context())
	}
	return cmd
}

// portOf finds a node. Those of a stopped sandbox have only a port and a position.
func portOf(cmd *cobra.Command, name string, ports []int) (port int, err error) {
	err = onSandbox(func(ctx context.Context, s sandbox.Control, _ []string) error {
		status, err := s.Status(ctx)
		if err != nil {
			return err
		}
		n, err := status.Find(name)
		port = n.Port
		return err
	})(cmd, nil)
	if !isNotRunning(err) {
		return port, err
	}
	for i, port := range ports {
		if name == strconv.Itoa(port) || name == strconv.Itoa(i+1) {
			return port, nil
		}
	}
	return 0, fmt.Errorf("no node is %q: in a stopped sandbox, give a position from 1 to %d or a port from %d", name, len(ports), ports[0])
}
