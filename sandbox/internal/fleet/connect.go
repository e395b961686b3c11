package fleet

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

// Connect returns a new connection to a running node, which no fault or ACL touches.
func (f *Fleet) Connect(port int) (*node.Client, error) {
	m := f.member(port)
	if m == nil {
		return nil, errRemoved(port)
	}
	p := m.process.Load()
	if err := status.Unavailable(port, p.state()); err != nil {
		return nil, err
	}
	return p.node.Connect(), nil
}

// Do sends a user's command to a node. Calls that do not overlap share a
// connection. An error reply is a Reply and not an error.
func (f *Fleet) Do(ctx context.Context, name string, args ...string) (node.Reply, error) {
	if len(args) == 0 {
		return node.Reply{}, failure.Usagef("name a command, such as PING")
	}
	m, err := f.named(name)
	if err != nil {
		return node.Reply{}, err
	}
	p := m.process.Load()
	if err := status.Unavailable(m.port, p.state()); err != nil {
		return node.Reply{}, err
	}
	client := p.console.Swap(nil)
	if client == nil {
		client = p.node.Connect()
	}
	reply, err := client.Do(ctx, f.spellID(m, args)...)
	if _, answered := errors.AsType[node.ReplyError](err); answered {
		err = nil
	}
	if err != nil || spoilsConnection(args[0]) || !p.console.CompareAndSwap(nil, client) {
		client.Close()
	}
	if p.state() == status.Down {
		p.closeConsole()
	}
	switch {
	case err == nil:
		return reply, nil
	case ctx.Err() != nil:
		return reply, fmt.Errorf("%w: %d has not answered", context.Cause(ctx), m.port)
	}
	return reply, fmt.Errorf("%d closed the connection without a reply", m.port)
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

// MayBeConfig reports whether a command is CONFIG on some node, which may have renamed that.
func (f *Fleet) MayBeConfig(command string) bool {
	return strings.EqualFold(command, "config") || slices.ContainsFunc(f.all(), func(m *member) bool {
		return m.setup.Renames("config", command)
	})
}
