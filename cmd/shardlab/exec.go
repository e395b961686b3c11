package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/child"
	"github.com/shardlab/shardlab/cmd/shardlab/internal/shape"
	"github.com/shardlab/shardlab/sandbox"
)

func execVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "exec -- CMD...",
		Short: "Run a command against a throw-away cluster",
		Long: `Run a command against a throw-away cluster on free ports, and then remove it.

The command finds the cluster in the variables that env prints, and the shardlab
verbs that it runs act on that cluster. Signals are passed on to it, and its exit
code is passed back: 128 plus the number if a signal ended it, and 127 if there
is no such program. If exec is killed, so are the command and what it started.

If the command succeeds, exec still exits 1 when an injection never fired, or a
client broke --fail-on or --forbid.`,
		Example: examples("exec -- go test ./...", `exec --nodes 3 --replicas 0 -- sh -c 'valkey-cli -c -u $SHARDLAB_URL set foo bar'`,
			"exec --inject 'lose-reply --command INCR' -- npm test", "exec --fail-on CROSSSLOT --forbid KEYS,FLUSHALL -- npm test"),
		Args: takes(1, -1),

		DisableFlagsInUseLine: true,
	}
	cmd.Flags().SetInterspersed(false)
	flags := shape.AddFlags(cmd.Flags(), 0)
	imports := addImportFlag(cmd)
	checks := addChecks(cmd.Flags())
	record := addRecordFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if cmd.Flag("dir").Changed {
			return usageErrorf("exec makes and removes a directory of its own: leave out --dir, or use up -d to keep one")
		}
		if err := checks.parse(); err != nil {
			return err
		}
		relay := child.NewRelay()
		defer relay.Close()
		workspace, err := child.NewWorkspace(notice)
		if err != nil {
			return err
		}
		var code int
		err = withThrowAway(cmd.Context(), workspace.Dir(), flags, imports(), func(s *sandbox.Sandbox, access sandbox.Access) error {
			err := checks.around(cmd.Context(), s, func() (err error) {
				code, err = relay.Run(workspace, args, environment(access))
				return err
			})
			return errors.Join(err, record.write(cmd.Context(), s))
		})
		err = errors.Join(err, workspace.Remove())
		if code == 0 {
			return err
		}
		explain(err)
		return exitCode(code)
	}
	return cmd
}

// withThrowAway calls use while a ready cluster runs in dir.
func withThrowAway(ctx context.Context, dir string, flags *shape.Flags, imports sandbox.Option, use func(*sandbox.Sandbox, sandbox.Access) error) (err error) {
	// The PORT of config.sh belongs to the cluster that is kept.
	s, err := startSandbox(ctx, dir, flags, sandbox.WithPort(0), imports)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, stop(ctx, s)) }()
	access, err := s.Access(ctx)
	if err != nil {
		return err
	}
	return use(s, access)
}
