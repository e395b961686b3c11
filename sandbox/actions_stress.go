package sandbox

import (
	"context"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/spf13/pflag"
)

func chaosAction() Action {
	return Action{
		Name:    "chaos",
		Summary: "Cause random faults that the cluster can survive, and print a preset that repeats them",
		Help: "Each crash, pause, partition, delay, drop, disconnect, failover or reshard ends before the next begins, " +
			"and the cluster is ready when chaos returns. Save its output to a file for play.",
		Examples: []string{"chaos --for 1m", "chaos --for 5m --seed 7"},
		bind: func(flags *pflag.FlagSet) call {
			var c Chaos
			flags.DurationVar(&c.For, "for", time.Minute, "begin no more faults after this long")
			flags.Uint64Var(&c.Seed, "seed", 0, "choose the same faults as another run (default: at random)")
			return func(ctx context.Context, s *Sandbox, _ []string) error {
				if !flags.Changed("seed") {
					c.Seed = rand.Uint64N(1e6)
				}
				_, err := s.Chaos(ctx, c)
				return err
			}
		},
	}
}

const defaultLoadRate = 1000

func loadAction() Action {
	return Action{
		Name:    "load",
		Summary: "Send counter traffic that checks consistency",
		Help: "It increments and reads back the keys load:0 to load:999, as a cluster client. " +
			"A lost write was acknowledged and later found missing. An unacknowledged one was applied though the client got an error.",
		Examples: []string{"load --for 10s", "load --no-wait", "load --stop --json"},
		bind:     bindLoad,
	}
}

func bindLoad(flags *pflag.FlagSet) call {
	var l Load
	flags.DurationVar(&l.For, "for", 0, "run for this long (default: until interrupted or stopped)")
	flags.IntVar(&l.Rate, "rate", defaultLoadRate, "the most writes in a second, or 0 for no limit")
	asJSON := flags.Bool("json", false, "print the counts as JSON")
	stop := flags.Bool("stop", false, "end the load that is running, and print its counts")
	return func(ctx context.Context, s *Sandbox, _ []string) error {
		format := LoadStats.summary
		if *asJSON {
			format = LoadStats.json
		}
		run := s.StopLoad
		if !*stop {
			run = func(ctx context.Context) (LoadStats, error) { return s.runLoad(ctx, l, format) }
		}
		stats, err := run(ctx)
		if err == nil || ctx.Err() != nil {
			say(ctx, "%s", format(stats))
		}
		if errors.Is(err, context.Canceled) {
			return nil // Interrupting it is one way to end it.
		}
		return err
	}
}

func (l LoadStats) json() string {
	text, _ := json.Marshal(l) // Numbers always encode.
	return string(text)
}
