package action

import (
	"context"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/spf13/pflag"

	"github.com/shardlab/shardlab/sandbox/internal/chaos"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/workload"
)

func chaosAction() Action {
	return Action{
		Name:    "chaos",
		Summary: "Cause random faults that the cluster can survive, and print them as a preset",
		Help: "Each crash, pause, partition, delay, drop, disconnect, failover or reshard ends before the next begins, " +
			"and the cluster is ready when chaos returns. Save its output to a file, and play causes the same faults in the same order.",
		Examples: []string{"chaos --for 1m", "chaos --for 5m --seed 7"},
		bind: func(flags *pflag.FlagSet) call {
			var c chaos.Chaos
			flags.DurationVar(&c.For, "for", time.Minute, "begin no more faults after this long")
			flags.Uint64Var(&c.Seed, "seed", 0, "choose the same faults as another run (default: at random)")
			return func(ctx context.Context, to report.Audience, p *Parts, _ []string) error {
				if !flags.Changed("seed") {
					c.Seed = rand.Uint64N(1e6)
				}
				_, err := p.Chaos(ctx, to, c)
				return err
			}
		},
	}
}

// Chaos runs chaos through the table, so its preset says just what was done.
func (p *Parts) Chaos(ctx context.Context, to report.Audience, c chaos.Chaos) (preset string, err error) {
	if p.Life.Err() != nil {
		return "", failure.ErrNotRunning
	}
	lab := chaos.Lab{
		Status: p.Status, History: p.History, Operator: p.Operator, Replicas: p.Operator.Replicas,
		Run: func(ctx context.Context, action chaos.Action) error { return p.run(ctx, action, nil, p.Verbs.Join) },
	}
	return lab.Cause(ctx, to, c)
}

const defaultLoadRate = 1000

func loadAction() Action {
	return Action{
		Name:    "load",
		Summary: "Send counter traffic that checks consistency",
		Help: "It increments and reads back the keys load:0 to load:999, as a cluster client. " +
			"A lost write was acknowledged and later found missing. An unacknowledged one was applied though the client got an error. " +
			"It fails if no request at all succeeded.",
		Examples: []string{"load --for 10s", "load --no-wait", "load --stop --json"},
		bind:     bindLoad,
	}
}

func bindLoad(flags *pflag.FlagSet) call {
	var l workload.Load
	flags.DurationVar(&l.For, "for", 0, "run for this long (default: until interrupted or stopped)")
	flags.IntVar(&l.Rate, "rate", defaultLoadRate, "the most writes in a second, or 0 for no limit")
	asJSON := flags.Bool("json", false, "print the counts as JSON")
	stop := flags.Bool("stop", false, "end the load that is running, and print its counts")
	return func(ctx context.Context, to report.Audience, p *Parts, _ []string) error {
		format := workload.Summary
		if *asJSON {
			format = loadJSON
		}
		var stats status.LoadStats
		var err error
		if *stop {
			stats, err = p.Load.Stop(ctx, to)
		} else {
			stats, err = p.Load.Run(ctx, to, l, format)
		}
		if err == nil || ctx.Err() != nil || stats != (status.LoadStats{}) {
			to.Say("%s", format(stats))
		}
		if errors.Is(err, context.Canceled) {
			return nil // Interrupting it is one way to end it.
		}
		return err
	}
}

func loadJSON(l status.LoadStats) string {
	text, _ := json.Marshal(l) // Numbers always encode.
	return string(text)
}
