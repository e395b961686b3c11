package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/shape"
)

func restartVerb() *cobra.Command {
	cmd := actionVerb(findAction("restart"))
	cmd.Long += "\n\nWith no NODE and no sandbox running it is start, as in create-cluster."
	restart := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		err := restart(cmd, args)
		if isNotRunning(err) && len(args) == 0 && !cmd.Flags().Changed("as") {
			return startNodes(cmd, shape.AddFlags(new(pflag.FlagSet), defaultPort))
		}
		return err
	}
	return cmd
}
