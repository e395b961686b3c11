package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/console"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox"
)

// checks are what exec arms before its command, and holds the run to afterwards.
type checks struct {
	speed      float64
	injections []string
	// actions are the injections, parsed.
	actions [][]string
	gate    sandbox.Gate
}

func addChecks(flags *pflag.FlagSet) *checks {
	c := &checks{}
	flags.StringArrayVar(&c.injections, "inject", nil, "arm this `'EFFECT ...'` first, as inject does, and fail if it never fires (repeatable)")
	flags.StringSliceVar(&c.gate.FailOn, "fail-on", nil, "fail if any client gets one of these `ERRORS`, such as CROSSSLOT,TRYAGAIN")
	flags.StringSliceVar(&c.gate.Forbid, "forbid", nil, "fail if any client or script sends one of these `COMMANDS`, such as KEYS,FLUSHALL")
	flags.Float64Var(&c.speed, "speed", 1, "run the protocol's clock `N` times as fast")
	return c
}

// parse finds the usage errors, before a cluster is started.
func (c *checks) parse() error {
	for _, line := range c.injections {
		words, err := input.Split(line)
		if err != nil {
			return usageErrorf("--inject %s: %v", line, err)
		}
		action := append([]string{"inject"}, words...)
		if err := sandbox.CheckAction(action); err != nil {
			return fmt.Errorf("--inject: %w", err)
		}
		c.actions = append(c.actions, action)
	}
	return c.gate.Check()
}

// around calls run with the checks in force, and returns what they found.
func (c *checks) around(ctx context.Context, s *sandbox.Sandbox, run func() error) error {
	if c.speed != 1 {
		if err := s.SetClockSpeed(ctx, c.speed); err != nil {
			return fmt.Errorf("--speed: %w", err)
		}
	}
	for _, action := range c.actions {
		if err := s.Run(ctx, action, nil); err != nil {
			return fmt.Errorf("--inject: %w", err)
		}
	}
	findings := []error{c.guarded(s, run)}
	for _, injection := range s.Injections() {
		findings = append(findings, injection.Err())
	}
	return errors.Join(findings...)
}

// guarded calls run behind the gate, if there is one.
func (c *checks) guarded(s *sandbox.Sandbox, run func() error) error {
	if len(c.gate.FailOn)+len(c.gate.Forbid) == 0 {
		return run()
	}
	end, err := s.Guard(c.gate)
	if err != nil {
		return err
	}
	err = run()
	var list strings.Builder
	var total int
	for _, offence := range end() {
		total += offence.Count
		list.WriteString("\n  " + console.Line(offence.String()))
	}
	if total == 0 {
		return err
	}
	return errors.Join(err, fmt.Errorf("%s against --fail-on and --forbid:%s", input.Plural(total, "offence"), list.String()))
}
