// Command shardlab-bench measures shardlab beside real servers, in one run and
// by the same checks from outside, and prints the ratios. It needs Linux, and
// valkey-server with its redis-cli and redis-benchmark.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"
)

// measure is one experiment, which is run on each side in turn.
type measure struct {
	name, summary string
	run           func(context.Context, *bench, side) ([]figure, error)
	// compare, in place of run, is for one that has the sides take turns itself.
	compare func(context.Context, *bench) (theirRounds, ourRounds [][]figure, err error)
	// alone marks one that is not run on real servers, nor unless it is named.
	alone bool
}

func measures() []measure {
	return []measure{
		{name: "start", summary: "6 nodes, from nothing to ready", run: measureStart},
		{name: "reset", summary: "6 nodes with data, to empty and ready: reset, or a new real cluster", run: measureReset},
		{name: "import", summary: "--keys keys: import into 6 nodes, or redis-cli --pipe into one server", run: measureImport},
		{name: "idle", summary: "memory and CPU of 6 idle nodes", run: measureIdle},
		{name: "large", summary: "--nodes nodes: time to ready, then memory and CPU when idle", run: measureLarge},
		{name: "traffic", summary: "redis-benchmark --cluster: rate, p99 and CPU for each request", compare: compareTraffic},
		{name: "crash", summary: "from a primary's crash to the first accepted write", run: measureCrash},
		{name: "growth", summary: "memory, reshard, full sync and restart at a tenth of --keys, and at all", run: measureGrowth},
		{name: "stall", summary: "the longest wait for PING while --keys keys are saved and synced", run: measureStall},
		{name: "big", summary: "a huge string, a huge hash and a crowded slot, sized by --keys", run: measureBig},
		{name: "explore", summary: "what one run costs explore: a fresh cluster, a fault and a process", run: measureExplore},
		{name: "survive", summary: "--nodes nodes under ulimit -n: stay idle, then lose --victims primaries at once", run: measureSurvival, alone: true},
	}
}

// bench is the settings of a run.
type bench struct {
	server, shardlab string
	runs, rounds     int
	duration         time.Duration
	nodes, keys      int
	nodeTimeout      time.Duration
	descriptors      int
	victims          int
	skipReal         bool
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := newCommand().ExecuteContext(ctx)
	if stop(); err != nil {
		os.Exit(1)
	}
}

func newCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:          "shardlab-bench [MEASURE...]",
		Long:         "Measure shardlab beside real servers. With no argument it runs all but survive.\n",
		Args:         cobra.OnlyValidArgs,
		SilenceUsage: true,
	}
	for _, m := range measures() {
		cmd.ValidArgs = append(cmd.ValidArgs, m.name)
		cmd.Long += fmt.Sprintf("\n  %-8s %s", m.name, m.summary)
	}
	var b bench
	flags := cmd.Flags()
	flags.StringVar(&b.server, "server", defaultServer(), "the real server")
	flags.StringVar(&b.shardlab, "shardlab", "", "the shardlab binary (default: build it)")
	flags.IntVar(&b.runs, "runs", 5, "how many starts, and crashes, a median is taken of")
	flags.IntVar(&b.rounds, "rounds", 1, "how often the two sides take turns at each measure; a figure is the median")
	flags.DurationVar(&b.duration, "duration", 10*time.Second, "how long each load, and each idle spell, lasts")
	flags.IntVar(&b.nodes, "nodes", 100, "the size of the large cluster")
	flags.IntVar(&b.keys, "keys", 1_000_000, "the size of the large data set")
	flags.DurationVar(&b.nodeTimeout, "node-timeout", 2*time.Second, "cluster-node-timeout")
	flags.IntVar(&b.descriptors, "ulimit", 1024, "the limit on open files in survive")
	flags.IntVar(&b.victims, "victims", 10, "how many primaries crash in survive")
	flags.BoolVar(&b.skipReal, "skip-real", false, "measure shardlab alone")
	cmd.RunE = func(cmd *cobra.Command, names []string) error {
		return b.run(cmd.Context(), names, cmd.OutOrStdout())
	}
	return cmd
}

func (b *bench) run(ctx context.Context, names []string, out io.Writer) error {
	if b.runs < 1 || b.rounds < 1 || b.victims < 1 || b.duration <= 0 || b.keys < 10 || b.nodes < smallCluster {
		return errors.New("it takes at least 1 run, 1 round, 1 victim, 10 keys, 6 nodes and some duration")
	}
	scratch, err := os.MkdirTemp("", "shardlab-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	if b.shardlab == "" {
		b.shardlab = filepath.Join(scratch, "shardlab")
		build := exec.CommandContext(ctx, "go", "build", "-buildvcs=false", "-o", b.shardlab, "github.com/shardlab/shardlab/cmd/shardlab")
		if _, err := output(build); err != nil {
			return err
		}
	}
	printHeading(out)
	for _, m := range measures() {
		if !slices.Contains(names, m.name) && (len(names) > 0 || m.alone) {
			continue
		}
		theirs, ours, err := b.compare(ctx, m)
		if err != nil {
			return err
		}
		printRows(out, theirs, ours)
	}
	return nil
}

// compare has the sides take turns, so that a machine whose speed drifts is fair to both.
func (b *bench) compare(ctx context.Context, m measure) (theirRounds, ourRounds [][]figure, err error) {
	if m.compare != nil {
		return m.compare(ctx, b)
	}
	for range b.rounds {
		var theirs, ours []figure
		if !m.alone && !b.skipReal {
			if theirs, err = m.run(ctx, b, realSide{b.server}); err != nil {
				return nil, nil, fmt.Errorf("%s on %s: %w", m.name, b.server, err)
			}
		}
		if ours, err = m.run(ctx, b, labSide{binary: b.shardlab}); err != nil {
			return nil, nil, fmt.Errorf("%s on shardlab: %w", m.name, err)
		}
		theirRounds, ourRounds = append(theirRounds, theirs), append(ourRounds, ours)
	}
	return theirRounds, ourRounds, nil
}

// output runs a program, and returns what it printed or an error that shows it.
func output(cmd *exec.Cmd) (string, error) {
	var complaints strings.Builder
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		const shown = 1000
		return "", fmt.Errorf("%s: %w\n%s%s", filepath.Base(cmd.Path), err, out[max(len(out)-shown, 0):], &complaints)
	}
	return string(out), nil
}
