package main

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/shardlab/shardlab/sandbox"
)

// startRunning is start on a sandbox that runs: it brings back the nodes that are down.
func startRunning(cmd *cobra.Command) error {
	return onSandbox(func(ctx context.Context, s sandbox.Control, _ []string) error {
		status, err := s.Status(ctx)
		if err != nil {
			return err
		}
		if err := checkRunningShape(cmd, status); err != nil {
			return err
		}
		return runAction(ctx, s, "revive")
	})(cmd, nil)
}

// checkRunningShape lets a script repeat the line that started the sandbox. It
// refuses flags that ask for other nodes, and says which others have no effect.
func checkRunningShape(cmd *cobra.Command, status sandbox.Status) (err error) {
	running := map[string]int{"nodes": len(status.Nodes)}
	if len(status.Nodes) > 0 {
		running["port"] = status.Nodes[0].Port
	}
	var unused []string
	cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
		has, known := running[f.Name]
		switch asked := f.Value.String(); {
		case !f.Changed, f.Name == "port" && asked == "0":
		case !known:
			unused = append(unused, "--"+f.Name)
		case asked != strconv.Itoa(has):
			err = fmt.Errorf("a sandbox is already running in %s with --%s %d, not %s: leave that flag out, or name another directory with --dir",
				sandboxDir(cmd), f.Name, has, asked)
		}
	})
	if err == nil && len(unused) > 0 {
		notice("the sandbox is running, and keeps the settings that it started with: stop it first to change " + strings.Join(unused, ", "))
	}
	return err
}
