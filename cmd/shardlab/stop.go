package main

import (
	"context"
	"errors"
	"strconv"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/shardlab/shardlab/sandbox"
)

func stopVerb() *cobra.Command {
	return &cobra.Command{
		Use:   "stop",
		Short: "Stop every node and keep the data",
		Long: `Stop every node cleanly and keep the data. It returns once the ports are free.
Stopping what is not running succeeds.`,
		Example: examples("stop"),
		Args:    noArgs,
		RunE: func(cmd *cobra.Command, args []string) error {
			api := distantAPI(cmd)
			err := onSandbox(stopRunning)(cmd, args)
			switch {
			case isNotRunning(err) && api != "":
				notice(err.Error())
				return nil
			case isNotRunning(err):
				notice("no sandbox is running in " + sandboxDir(cmd))
				return nil
			case err == nil && api != "":
				say("Stopped the sandbox at %s.", api)
			case err == nil && !hasSandbox(sandboxDir(cmd)):
				say("Stopped.") // A lesson's cluster is in memory.
			case err == nil:
				say("Stopped. The data stays in %s until you run clean.", sandboxDir(cmd))
			}
			return err
		},
	}
}

func stopRunning(ctx context.Context, s sandbox.Control, _ []string) (err error) {
	what := "waiting for the nodes to save their data and stop"
	// A sandbox that has begun to stop says no more of its nodes.
	if silent := silentNodes(ctx, s); len(silent) > 0 {
		what = waitingFor(silent)
	}
	whileWaiting(what, func() { err = s.Stop(ctx) })
	return err
}

// silentNodes returns the ports of the running nodes that do not answer a PING at once.
func silentNodes(ctx context.Context, s sandbox.Control) (ports []int) {
	const moment, atOnce = 300 * time.Millisecond, 16
	ctx, cancel := context.WithTimeout(ctx, moment)
	defer cancel()
	status, _ := s.Status(ctx)
	silent := make([]bool, len(status.Nodes))
	var pings errgroup.Group
	pings.SetLimit(atOnce)
	for i, n := range status.Nodes {
		pings.Go(func() error {
			if n.State == sandbox.Running && ctx.Err() == nil {
				_, err := s.Do(ctx, strconv.Itoa(n.Port), "PING")
				silent[i] = err != nil && errors.Is(ctx.Err(), context.DeadlineExceeded)
			}
			return nil
		})
	}
	_ = pings.Wait()
	for i, n := range status.Nodes {
		if silent[i] {
			ports = append(ports, n.Port)
		}
	}
	return ports
}
