package sandbox

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node"
)

// Do implements [Control].
func (s *Sandbox) Do(ctx context.Context, name string, args ...string) (node.Reply, error) {
	if len(args) == 0 {
		return node.Reply{}, usageErrorf("name a command, such as PING")
	}
	m, err := s.resolve(name)
	if err != nil {
		return node.Reply{}, err
	}
	p := m.process.Load()
	if state := p.state(); state != Running {
		return node.Reply{}, m.unavailable(state)
	}
	client := p.console.Swap(nil)
	if client == nil {
		client = p.node.Connect()
	}
	reply, err := client.Do(ctx, args...)
	if _, answered := errors.AsType[node.ReplyError](err); answered {
		err = nil
	}
	if err != nil || spoilsConnection(args[0]) || !p.console.CompareAndSwap(nil, client) {
		client.Close()
	}
	if p.state() == Down {
		p.closeConsole()
	}
	return reply, m.explain(ctx, err)
}

// spoilsConnection reports whether a connection stops giving one reply for each command after this one.
func spoilsConnection(command string) bool {
	return slices.Contains([]string{"subscribe", "psubscribe", "ssubscribe", "unsubscribe", "punsubscribe", "sunsubscribe",
		"monitor", "sync", "psync", "quit"}, strings.ToLower(command))
}

func (p *process) closeConsole() {
	if client := p.console.Swap(nil); client != nil {
		client.Close()
	}
}

// do sends one of the sandbox's own commands. An error reply is an error, which
// wraps a node.ReplyError.
func (s *Sandbox) do(ctx context.Context, m *member, args ...string) (node.Reply, error) {
	replies, err := s.pipeline(ctx, m, [][]string{args})
	if len(replies) == 0 {
		return node.Reply{}, err
	}
	return replies[0], err
}

// pipeline is do for many commands at once. It returns every reply, and the first error.
func (s *Sandbox) pipeline(ctx context.Context, m *member, commands [][]string) ([]node.Reply, error) {
	if len(commands) == 0 {
		return nil, nil
	}
	client, err := m.connect()
	if err != nil {
		return nil, err
	}
	defer client.Close()
	replies, err := client.Pipeline(ctx, commands)
	if err != nil {
		return nil, m.explain(ctx, err)
	}
	for i, reply := range replies {
		if err := reply.Err(); err != nil {
			name := commands[i][:min(len(commands[i]), 2)]
			return replies, fmt.Errorf("%d refuses %s: %w", m.port, strings.Join(name, " "), err)
		}
	}
	return replies, nil
}

// connect returns a new connection to the node, if it is running.
func (m *member) connect() (*node.Client, error) {
	p := m.process.Load()
	if state := p.state(); state != Running {
		return nil, m.unavailable(state)
	}
	return p.node.Connect(), nil
}

// explain words the error of a command that got no reply.
func (m *member) explain(ctx context.Context, err error) error {
	switch {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return fmt.Errorf("%w: %d has not answered", context.Cause(ctx), m.port)
	}
	return fmt.Errorf("%d closed the connection without a reply", m.port)
}
