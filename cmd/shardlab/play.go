package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/charmbracelet/x/ansi"
	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/console"
	"github.com/shardlab/shardlab/presets"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui"
)

const (
	headlessSpeed = 10
	storyWidth    = 78
)

func playVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "play PRESET|FILE",
		Short: "Play a lesson, or a script of your own, on a cluster of its own",
		Long: `Play a lesson, or a script of your own, on a cluster of its own.

On a terminal it is told beside the live views, and Enter goes on. Elsewhere, or
with --headless, it prints the story, and exits 1 if a step fails.

The cluster is in memory, and leaves nothing behind. config.sh is not read.
presets lists the lessons.`,
		Example:           examples("play failover", "play minority-partition --headless", "play bug.yaml --headless --speed 1"),
		Args:              takes(1, 1),
		ValidArgsFunction: completePresets(true),
	}
	flags := cmd.Flags()
	headless := flags.Bool("headless", false, "print the story without stopping")
	speed := flags.Float64("speed", 0, fmt.Sprintf("run the clock `N` times as fast (default 1, or %d when headless)", headlessSpeed))
	port := flags.Int("port", 0, "the first node's `PORT` (default: the preset's, or else a free run)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if cmd.Flag("dir").Changed {
			return usageErrorf("play keeps its cluster in memory: leave out --dir")
		}
		preset, err := presets.Load(args[0])
		if err != nil {
			return err
		}
		if !preset.HasSteps() {
			return usageErrorf("%s is only a shape, with no steps to play: start it with shardlab up %[1]s", args[0])
		}
		options := append(preset.Options(), sandbox.WithNotices(notice))
		if flags.Changed("port") {
			options = append(options, sandbox.WithPort(*port))
		}
		live := !*headless && isInteractive()
		teller, usualSpeed := tui.Play, 1.0
		if !live {
			teller, usualSpeed = printStory, headlessSpeed
		}
		if !flags.Changed("speed") {
			*speed = usualSpeed
		}
		ctx := cmd.Context()
		s, err := sandbox.Start(ctx, options...)
		if err != nil && live {
			return unlessInterrupted(ctx, err)
		} else if err != nil {
			return err
		}
		if err = s.SetClockSpeed(ctx, *speed); err == nil {
			err = teller(ctx, s, preset)
		}
		return errors.Join(err, stop(ctx, s))
	}
	return cmd
}

func isInteractive() bool { return console.IsTerminal(os.Stdin) && console.IsTerminal(os.Stdout) }

// printStory sets narration at the margin, and indents what is done between it.
func printStory(ctx context.Context, s *sandbox.Sandbox, preset *presets.Preset) error {
	say("%s", preset.Title())
	afterProse := true
	return preset.Play(ctx, s, func(p presets.Passage) {
		if p.Kind == presets.Look {
			return
		}
		if afterProse || p.Kind == presets.Narration {
			fmt.Println()
		}
		afterProse = p.Kind == presets.Narration
		text := console.Text(p.Text)
		if afterProse {
			fmt.Println(ansi.Wordwrap(text, storyWidth, ""))
			return
		}
		mark := map[presets.PassageKind]string{presets.Action: "$ shardlab ", presets.Command: fmt.Sprint(p.Node, "> "), presets.Passed: "ok: "}[p.Kind]
		fmt.Println("    " + mark + strings.ReplaceAll(text, "\n", "\n    "))
	})
}
