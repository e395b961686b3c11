package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/console"
	"github.com/shardlab/shardlab/cmd/shardlab/internal/finished"
	"github.com/shardlab/shardlab/presets"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui"
)

const (
	headlessSpeed = 10
	// lessonPort is short to type, and clear of the ports of up and of the cluster tutorial.
	lessonPort = 7101
)

func playVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "play [PRESET|FILE]",
		Short: "Play a lesson, a puzzle or a script of your own, on a cluster of its own",
		Long: `Play a lesson, a puzzle or a script of your own, on a cluster of its own.

On a terminal it is told beside the live view, and with no name there is a menu.
Verbs in another terminal reach its cluster, from the same directory or by --dir.
Elsewhere, or with --headless, it prints the story, does each task by its
solution, and exits 1 if a step fails.

The cluster is in memory, and leaves nothing behind. config.sh is not read.`,
		Example:           examples("play", "play failover", "play minority-partition --headless", "play bug.yaml --headless --speed 1"),
		Args:              takes(0, 1),
		ValidArgsFunction: completePresets(true),
	}
	flags := cmd.Flags()
	headless := flags.Bool("headless", false, "print the story without stopping")
	speed := flags.Float64("speed", 0, fmt.Sprintf("run the clock `N` times as fast (default 1, or %d when headless)", headlessSpeed))
	port := flags.Int("port", 0, fmt.Sprintf("the first node's `PORT` (default: the preset's, or else %d, or else a free run)", lessonPort))
	record := addRecordFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		live := !*headless && isInteractive()
		var preset *presets.Preset
		if len(args) > 0 {
			if preset, err = loadPlayable(args[0]); err != nil {
				return err
			}
		} else if !live {
			return usageErrorf("play needs PRESET|FILE, as in: shardlab play failover; presets lists them, and on a terminal there is a menu")
		}
		st := stage{speed: *speed, record: record, options: []sandbox.Option{sandbox.WithNotices(notice)}}
		if flags.Changed("port") {
			st.options = append(st.options, sandbox.WithPort(*port))
		}
		// A script that is played beside others must not take their directory.
		if live || cmd.Flag("dir").Changed {
			st.dir, st.options = sandboxDir(cmd), append(st.options, sandbox.WithAPI())
		}
		if !flags.Changed("speed") {
			st.speed = map[bool]float64{true: 1, false: headlessSpeed}[live]
		}
		ctx := cmd.Context()
		if live {
			return unlessInterrupted(ctx, newCourse(st).Run(ctx, preset))
		}
		return st.host(ctx, preset, func(s *sandbox.Sandbox) error { return printStory(ctx, s, preset) })
	}
	return cmd
}

func isInteractive() bool { return console.IsTerminal(os.Stdin) && console.IsTerminal(os.Stdout) }

func loadPlayable(name string) (*presets.Preset, error) {
	preset, err := presets.Load(name)
	if err == nil && !preset.HasSteps() {
		return nil, usageErrorf("%s is only a shape, with no steps to play: start it with shardlab up %[1]s", name)
	}
	return preset, err
}

// stage is where presets are played.
type stage struct {
	// options beat the preset's.
	options []sandbox.Option
	speed   float64
	// record has the last cluster, if there are several.
	record *recordFlag
	// dir is where other verbs find the cluster, unless it is empty.
	dir string
}

// host calls play while a preset's cluster runs.
func (st stage) host(ctx context.Context, preset *presets.Preset, play func(*sandbox.Sandbox) error) error {
	s, err := st.start(ctx, preset)
	if err != nil {
		return err
	}
	if st.dir != "" {
		if err := s.Backstage().Announce(st.dir); errors.Is(err, sandbox.ErrRunning) {
			notice("verbs reach the sandbox that runs in " + st.dir + ", and not this lesson: give play and them another --dir")
		} else if err != nil {
			notice("verbs cannot reach this lesson: " + err.Error())
		}
	}
	if err = s.SetClockSpeed(ctx, st.speed); err == nil {
		err = play(s)
	}
	return errors.Join(err, st.record.write(ctx, s), stop(ctx, s))
}

// start gives the nodes their usual names if it can. A port that was asked for beats both tries.
func (st stage) start(ctx context.Context, preset *presets.Preset) (*sandbox.Sandbox, error) {
	from := func(port int) (*sandbox.Sandbox, error) {
		return sandbox.Start(ctx, slices.Concat([]sandbox.Option{sandbox.WithPort(port)}, preset.Options(), st.options)...)
	}
	s, err := from(lessonPort)
	if err == nil || ctx.Err() != nil {
		return s, err
	}
	if s, err = from(0); err == nil {
		notice(fmt.Sprintf("the ports from %d are not free, so the nodes have other names this time", lessonPort))
	}
	return s, err
}

// newCourse plays on without marks if they cannot be kept.
func newCourse(st stage) tui.Course {
	path, err := finished.Path()
	var done []string
	if err == nil {
		done, err = finished.Read(path)
	}
	if err != nil {
		notice("what you finish will not be remembered: " + err.Error())
	}
	var unsaved error
	return tui.Course{
		Stage: func(ctx context.Context, preset *presets.Preset, play func(*sandbox.Sandbox) error) error {
			// The screen is the lesson's until it ends.
			defer func() {
				if unsaved != nil {
					notice(preset.Name() + " could not be marked as done: " + unsaved.Error())
				}
				unsaved = nil
			}()
			return st.host(ctx, preset, play)
		},
		IsDone: func(name string) bool { return slices.Contains(done, name) },
		MarkDone: func(name string) {
			if done = append(done, name); err == nil {
				unsaved = finished.Add(path, name)
			}
		},
	}
}
