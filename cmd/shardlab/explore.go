package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/console"
	"github.com/shardlab/shardlab/cmd/shardlab/internal/findings"
	"github.com/shardlab/shardlab/cmd/shardlab/internal/shape"
	"github.com/shardlab/shardlab/sandbox/explore"
)

// exitInterrupted is a shell's code for a program that Ctrl-C has ended.
const exitInterrupted = 130

// exploration is what explore was asked for.
type exploration struct {
	search    explore.Search
	faults    []string
	asJSON    bool
	junitFile string
	shape     *shape.Flags
	// shapeSet has the shape flags alone.
	shapeSet *pflag.FlagSet
}

func exploreVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "explore -- CMD...",
		Short: "Find the faults that break a test, by trying each on each command",
		Long: `Find the faults that break a test, by trying each on each command.

It runs the test as exec does, and notes each kind of command that is sent: the
name, and the pattern of the key. Then it runs the test again for each kind and
each fault, on a fresh cluster. A failure is run twice, to tell it from a flaky
test, and comes with a line that repeats it. It exits 1 if a fault breaks the
test or makes it hang.`,
		Example: examples("explore -- npm test", "explore --faults lose-write,'error LOADING' --key 'lock:*' -- go test -count=1 ./...",
			"explore --jobs 4 --budget 5m --junit explore.xml -- pytest"),
		Args: takes(1, -1),

		DisableFlagsInUseLine: true,
	}
	x, flags := &exploration{shapeSet: pflag.NewFlagSet("shape", pflag.ContinueOnError)}, cmd.Flags()
	flags.SetInterspersed(false)
	flags.SortFlags = false
	flags.StringArrayVar(&x.faults, "faults", nil, "try these `EFFECTS` of inject (default lose-request,lose-reply,moved,ask,failover)")
	flags.StringSliceVar(&x.search.Commands, "command", nil, "try only these `commands`, such as INCR,EXEC")
	flags.StringVar(&x.search.Key, "key", "", "try only commands with a key that fits this `GLOB`")
	flags.IntVar(&x.search.Jobs, "jobs", 1, "make `N` runs at once, if the test shares nothing else")
	flags.DurationVar(&x.search.Budget, "budget", 0, "stop after this long, and say what was not tried")
	flags.DurationVar(&x.search.RunTimeout, "run-timeout", 0, "count a run this long as hung (default: ten times a plain run, and 30s at least)")
	flags.Float64Var(&x.search.Speed, "speed", 100, "run the protocol's clock `N` times as fast, so that a crash costs milliseconds")
	flags.BoolVar(&x.asJSON, "json", false, "print the findings as JSON")
	flags.StringVar(&x.junitFile, "junit", "", "write a JUnit report to `FILE` too")
	x.shape = shape.AddFlags(x.shapeSet, 0)
	flags.AddFlagSet(x.shapeSet)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := x.check(cmd); err != nil {
			return err
		}
		return x.run(cmd.Context(), args)
	}
	return cmd
}

func (x *exploration) check(cmd *cobra.Command) error {
	for _, list := range x.faults {
		x.search.Faults = append(x.search.Faults, strings.Split(list, ",")...)
	}
	switch port := cmd.Flag("port"); {
	case cmd.Flag("dir").Changed:
		return usageErrorf("explore makes and removes directories of its own: leave out --dir")
	case x.search.Jobs < 1 || x.search.Speed == 0:
		return usageErrorf("--jobs and --speed must be above 0")
	case x.search.Jobs > 1 && port.Value.String() != "0":
		return usageErrorf("several jobs cannot share --port %s: leave one of the two out", port.Value)
	}
	return x.search.Check()
}

func (x *exploration) run(ctx context.Context, command []string) error {
	// A file that cannot be written should not cost a whole search.
	if err := x.writeJUnit(nil); err != nil {
		return err
	}
	found, err := x.find(ctx, command)
	if err != nil {
		return errors.Join(err, x.writeJUnit(findings.JUnitError(err)))
	}
	if x.asJSON {
		fmt.Println(found.JSON())
	} else {
		fmt.Print(found.Text())
	}
	switch err := x.writeJUnit(found.JUnit()); {
	case err != nil:
		return err
	case ctx.Err() != nil:
		return exitCode(exitInterrupted)
	case len(found.Failures()) > 0:
		return exitCode(exitFailure)
	}
	return nil
}

func (x *exploration) find(ctx context.Context, command []string) (found findings.Findings, err error) {
	progress := console.NewProgress(os.Stderr)
	defer progress.Clear()
	runs, err := newTestRuns(x.shape, command, sync.OnceFunc(func() { progress.Show("running the test with no fault", 0, 0) }))
	if err != nil {
		return found, err
	}
	defer func() { err = errors.Join(err, runs.close()) }()

	found = findings.Findings{Shape: flagsGiven(x.shapeSet), Command: command, Stopped: "The budget ran out"}
	x.search.Progress = func(report *explore.Report) {
		isPlan := found.Report == nil
		if found.Report = report; isPlan && !x.asJSON {
			progress.Clear()
			fmt.Println(found.Plan())
		}
		progress.Show(found.Progress())
	}
	began := time.Now()
	_, err = x.search.Run(ctx, runs.run)
	if found.Took = time.Since(began); ctx.Err() != nil {
		found.Stopped = "It was interrupted"
	}
	return found, err
}

func (x *exploration) writeJUnit(report []byte) error {
	if x.junitFile == "" {
		return nil
	}
	if err := os.WriteFile(x.junitFile, report, 0o666); err != nil {
		return fmt.Errorf("--junit: %w", err)
	}
	return nil
}

// flagsGiven returns the words that would set the same flags again.
func flagsGiven(set *pflag.FlagSet) (words []string) {
	set.VisitAll(func(f *pflag.Flag) {
		values := []string{f.Value.String()}
		if list, ok := f.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			switch {
			case !f.Changed:
			case f.NoOptDefVal == "":
				words = append(words, "--"+f.Name, value)
			case f.NoOptDefVal == value:
				words = append(words, "--"+f.Name)
			default:
				words = append(words, "--"+f.Name+"="+value)
			}
		}
	})
	return words
}
