package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox"
)

// checks are what exec arms before its command, and holds the run to afterwards.
type checks struct {
	injections []string
	// actions are the injections, parsed.
	actions [][]string
}

func addChecks(flags *pflag.FlagSet) *checks {
	c := &checks{}
	flags.StringArrayVar(&c.injections, "inject", nil, "arm this `'EFFECT ...'` first, as inject does, and fail if it never fires (repeatable)")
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
	return nil
}

// around calls run with the checks in force, and returns what they found.
func (c *checks) around(ctx context.Context, s *sandbox.Sandbox, run func() error) error {
	for _, action := range c.actions {
		if err := s.Run(ctx, action, nil); err != nil {
			return fmt.Errorf("--inject: %w", err)
		}
	}
	if err := run(); err != nil {
		return err
	}
	var findings []error
	for _, injection := range s.Injections() {
		findings = append(findings, injection.Err())
	}
	return errors.Join(findings...)
}
