package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/sandbox"
)

func cleanVerb() *cobra.Command {
	return &cobra.Command{
		Use:     "clean",
		Short:   "Delete a stopped sandbox's files",
		Long:    "Delete a stopped sandbox's data, logs and saved shape. Other files in its directory stay.",
		Example: examples("clean"),
		Args:    noArgs,
		RunE:    cleanWith(sandbox.Clean),
	}
}

func cleanLogsVerb() *cobra.Command {
	return &cobra.Command{
		Use:     "clean-logs",
		Short:   "Delete the nodes' logs",
		Example: examples("clean-logs"),
		Args:    noArgs,
		RunE:    cleanWith(sandbox.CleanLogs),
	}
}

func cleanWith(clean func(dir string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, _ []string) error {
		err := clean(sandboxDir(cmd))
		if errors.Is(err, sandbox.ErrRunning) {
			return fmt.Errorf("the sandbox in %s is running: end it with \"shardlab stop\" first", sandboxDir(cmd))
		}
		return err
	}
}
