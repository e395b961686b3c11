package main

import (
	"context"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/console"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui"
)

// recordVerb writes the file itself, as the sandbox's process may have another directory, user or machine.
func recordVerb() *cobra.Command {
	cmd := actionVerb(findAction("record"))
	cmd.Example, cmd.ValidArgsFunction = examples("record failover.shardlab"), nil
	cmd.RunE = onSandbox(func(ctx context.Context, s sandbox.Control, args []string) error {
		err := writeRecording(ctx, s, args[0])
		if err == nil {
			say("recorded: watch it with shardlab replay %s", console.Words(args))
		}
		return err
	})
	return cmd
}

func writeRecording(ctx context.Context, s sandbox.Control, path string) error {
	r, err := s.History(ctx, 0)
	if err != nil {
		return err
	}
	return r.WriteFile(path)
}

// recordFlag is the --record of a verb that runs a cluster of its own.
type recordFlag struct{ path string }

func addRecordFlag(cmd *cobra.Command) *recordFlag {
	f := new(recordFlag)
	cmd.Flags().StringVar(&f.path, "record", "", "write the cluster's history to `FILE` at the end, for replay")
	// A path that will not do is refused before the run, and not after it.
	cmd.PreRunE = func(*cobra.Command, []string) error {
		if f.path == "" {
			return nil
		}
		return sandbox.CheckRecordingPath(f.path)
	}
	return f
}

// write records a sandbox if that was asked for, even after an interrupt.
func (f *recordFlag) write(ctx context.Context, s *sandbox.Sandbox) error {
	if f.path == "" {
		return nil
	}
	return writeRecording(context.WithoutCancel(ctx), s, f.path)
}

func replayVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "replay FILE",
		Short: "Step through a recording, with no cluster running",
		Long: `Step through a recording, with no cluster running.

It opens the live view at the recording's end. Off a terminal, or with
--headless, it tells the recording as text. record, play --record and
exec --record write one, and so does a Go test that fails.`,
		Example: examples("replay failover.shardlab", "replay failover.shardlab --headless"),
		Args:    takes(1, 1),
	}
	headless := cmd.Flags().Bool("headless", false, "print it as text")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		r, err := sandbox.ReadRecording(args[0])
		if err != nil {
			return err
		}
		if *headless || !isInteractive() {
			_, err = os.Stdout.WriteString(tui.Tell(r))
			return err
		}
		return tui.Replay(cmd.Context(), r)
	}
	return cmd
}

func diagramVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "diagram [FILE]",
		Short: "Draw the frames and decisions as a sequence diagram",
		Long: `Draw the frames and decisions as a sequence diagram, on standard output.

It draws the running sandbox, or else the recording in FILE, from the last action
on. Heartbeats are left out unless they carried news.`,
		Example: examples("diagram", "diagram failover.shardlab --format svg --actions 2"),
		Args:    takes(0, 1),
	}
	format := cmd.Flags().String("format", "mermaid", "`FORMAT` is mermaid or svg")
	actions := cmd.Flags().Uint16("actions", 1, "draw the last `N` actions and what followed; 0 draws all")
	_ = cmd.RegisterFlagCompletionFunc("format", cobra.FixedCompletions([]string{"mermaid", "svg"}, cobra.ShellCompDirectiveNoFileComp))
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		draw, known := map[string]func(*sandbox.Recording, int) string{"mermaid": tui.Mermaid, "svg": tui.SVG}[*format]
		var r *sandbox.Recording
		switch {
		case !known:
			return usageErrorf("the format is mermaid or svg, not %q", *format)
		case len(args) == 1:
			r, err = sandbox.ReadRecording(args[0])
		default:
			err = onSandbox(func(ctx context.Context, s sandbox.Control, _ []string) (err error) {
				r, err = s.History(ctx, 0)
				return err
			})(cmd, nil)
		}
		if err == nil {
			_, err = fmt.Print(draw(r, int(*actions)))
		}
		return err
	}
	return cmd
}
