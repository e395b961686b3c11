package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/detach"
	"github.com/shardlab/shardlab/sandbox"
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

// greet returns the lines that say what has started, and what to do next.
func greet(ctx context.Context, s sandbox.Control) (string, error) {
	status, err := s.Status(ctx)
	if err != nil {
		return "", err
	}
	access, err := s.Access(ctx)
	if err != nil {
		return "", err
	}
	first, last := status.Nodes[0], status.Nodes[len(status.Nodes)-1]
	where := first.Addr
	if last.Port != first.Port {
		where += fmt.Sprint("-", last.Port)
	}
	var text strings.Builder
	switch {
	case status.Ready:
		fmt.Fprintf(&text, "Ready: %s on %s\n", census(status), where)
		fmt.Fprintf(&text, "Connect with: %s\n", clientCommand(first, access))
	case status.Formed:
		fmt.Fprintf(&text, "Started %s on %s\nNot ready: %s\n", census(status), where, status.NotReady)
	default:
		fmt.Fprintf(&text, "Started %s on %s\n", plural(len(status.Nodes), "node", "nodes"), where)
		text.WriteString("Form the cluster with: shardlab create\n")
	}
	if access.CAFile != "" {
		fmt.Fprintf(&text, "The CA to trust is %s\n", access.CAFile)
	}
	return text.String(), nil
}

func clientCommand(n sandbox.NodeStatus, access sandbox.Access) string {
	command := "valkey-cli -c"
	if host := strings.TrimSuffix(n.Addr, fmt.Sprint(":", n.Port)); host != "127.0.0.1" {
		command += " -h " + strings.Trim(host, "[]")
	}
	command += fmt.Sprint(" -p ", n.Port)
	if access.CAFile != "" {
		command += " --tls --cacert " + shellQuote(access.CAFile)
	}
	if access.Password != "" {
		command += " --askpass"
	}
	return command
}
