package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/detach"
	"github.com/shardlab/shardlab/cmd/shardlab/internal/shape"
	"github.com/shardlab/shardlab/sandbox"
)

func startVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "start",
		Short: "Start the nodes in the background, as create-cluster does",
		Long: `Start the nodes in the background, and return when each answers.

The first time they know nothing of each other: form them with create, with
valkey-cli --cluster create, or by hand. A saved cluster resumes and is waited for.
If the sandbox is running, the nodes that are down come back.

A flag beats config.sh in the working directory.`,
		Example: examples("start", "start --nodes 4 --port 5000"),
		Args:    noArgs,
	}
	flags := shape.AddFlags(cmd.Flags(), defaultPort)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if !detach.IsChild() {
			if err := startRunning(cmd); !isNotRunning(err) {
				return err
			}
		}
		return startNodes(cmd, flags)
	}
	return cmd
}

func startNodes(cmd *cobra.Command, flags *shape.Flags) error {
	return inBackground(cmd.Context(), func(ctx context.Context) (*sandbox.Sandbox, error) {
		return startSandbox(ctx, sandboxDir(cmd), flags, sandbox.ResumeOnly())
	})
}
