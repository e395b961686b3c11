package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/shape"
	"github.com/shardlab/shardlab/presets"
	"github.com/shardlab/shardlab/sandbox"
)

const defaultPort = 30001

func upVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "up [PRESET|FILE]",
		Short: "Start a cluster, form it, and wait until it is ready",
		Long: `Start a cluster, form it, and wait until it is ready. A saved cluster resumes.

On a terminal it then opens the live view, and quitting stops the cluster.
Elsewhere it prints events until a signal stops it. Either way the data is kept.

A preset gives a shape: presets lists them. A flag beats a preset, which beats
config.sh in the working directory.`,
		Example: examples("up", "up tutorial", "up -d --nodes 9 --replicas 2", "up -d --port 7000 --set maxmemory=64mb"),
		Args:    takes(0, 1),

		ValidArgsFunction: completePresets(false),
	}
	detached := cmd.Flags().BoolP("detach", "d", false, "return when it is ready, and leave it running")
	flags := shape.AddFlags(cmd.Flags(), defaultPort)
	imports := addImportFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if len(args) > 0 {
			if flags.Preset, err = presets.Load(args[0]); err != nil {
				return err
			}
		}
		start := func(ctx context.Context) (*sandbox.Sandbox, error) {
			return startSandbox(ctx, sandboxDir(cmd), flags, imports())
		}
		if *detached {
			return inBackground(cmd.Context(), start)
		}
		return inForeground(cmd.Context(), start)
	}
	return cmd
}

// starter starts a sandbox, or leaves nothing running.
type starter func(context.Context) (*sandbox.Sandbox, error)

// startSandbox starts a sandbox that other processes can open. The verb's own
// options come between those of config.sh and the flags.
func startSandbox(ctx context.Context, dir string, flags *shape.Flags, own ...sandbox.Option) (*sandbox.Sandbox, error) {
	options, err := flags.Options(notice, own...)
	if err != nil {
		return nil, err
	}
	s, err := sandbox.Start(ctx, append(options, sandbox.WithDir(dir), sandbox.WithAPI())...)
	if errors.Is(err, sandbox.ErrRunning) {
		return nil, fmt.Errorf("a sandbox is already running in %s: end it with \"shardlab stop\", or name another directory with --dir", dir)
	}
	return s, err
}

func inForeground(ctx context.Context, start starter) error {
	s, err := start(ctx)
	if err != nil {
		return unlessInterrupted(ctx, err)
	}
	greeting, err := greet(ctx, s)
	if err != nil {
		return errors.Join(unlessInterrupted(ctx, err), stop(ctx, s))
	}
	return errors.Join(watch(ctx, s, greeting), stop(ctx, s))
}

// stop stops a sandbox, even though ctx has ended.
func stop(ctx context.Context, s *sandbox.Sandbox) error { return s.Stop(context.WithoutCancel(ctx)) }
