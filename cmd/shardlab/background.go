package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/detach"
)

// inBackground leaves a sandbox running in a process of its own. That process
// is given the same command line, and so comes here too.
func inBackground(ctx context.Context, start starter) error {
	if !detach.IsChild() {
		return spawnSelf(ctx)
	}
	ctx, child := detach.Adopt(ctx)
	s, err := start(ctx)
	if err != nil {
		return err
	}
	greeting, err := greet(ctx, s)
	if err == nil {
		err = child.Ready(greeting)
	}
	if err == nil {
		select {
		case <-ctx.Done():
		case <-s.Done():
		}
	}
	return errors.Join(err, stop(ctx, s))
}

// spawnSelf runs this command line again in the background, and fails as that does.
func spawnSelf(ctx context.Context) error {
	err := detach.Spawn(ctx, os.Args[1:], os.Stdout, os.Stderr)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		if exit.Exited() {
			return exitCode(exit.ExitCode())
		}
		return fmt.Errorf("the background process ended before it was ready: %w", err)
	}
	return err
}
