package main

import (
	"context"
	"fmt"
	"net"
	"strings"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox"
)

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
	if _, lastPort, _ := net.SplitHostPort(last.Addr); last.Port != first.Port {
		where += "-" + lastPort
	}
	var text strings.Builder
	switch {
	case status.Ready:
		fmt.Fprintf(&text, "Ready: %s on %s\n", census(status), where)
		fmt.Fprintf(&text, "Connect with: %s\n", clientCommand(first, access))
		text.WriteString("Or, with nothing to install: shardlab cli\n")
	case status.Formed:
		fmt.Fprintf(&text, "Started %s on %s\nNot ready: %s\n", census(status), where, status.NotReady)
	default:
		fmt.Fprintf(&text, "Started %s on %s\n", input.Plural(len(status.Nodes), "node"), where)
		text.WriteString("Form the cluster with: shardlab create\n")
	}
	if access.Endpoint != "" {
		fmt.Fprintf(&text, "The endpoint is %s\n", access.Endpoint)
	}
	if access.CAFile != "" {
		fmt.Fprintf(&text, "The CA to trust is %s\n", access.CAFile)
	}
	return text.String(), nil
}

func clientCommand(n sandbox.NodeStatus, access sandbox.Access) string {
	command := "valkey-cli -c"
	host, port, _ := net.SplitHostPort(n.Addr)
	if host != "127.0.0.1" {
		command += " -h " + host
	}
	command += " -p " + port
	if access.CAFile != "" {
		command += " --tls --cacert " + shellQuote(access.CAFile)
	}
	if access.User != "" {
		command += " --user " + shellQuote(access.User)
	}
	if access.Password != "" {
		command += " --askpass"
	}
	return command
}
