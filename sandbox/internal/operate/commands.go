package operate

import (
	"context"
	"fmt"

	"github.com/shardlab/shardlab/node"
)

// conn is a connection for the sandbox's own commands. It says so if it has to
// wait for a reply, and makes errors of error replies.
type conn struct {
	task
	port   int
	client *node.Client
}

func (t task) connect(port int) (*conn, error) {
	client, err := t.Fleet.Connect(port)
	return &conn{t, port, client}, err
}

func (c *conn) Close() { c.client.Close() }

// Pipeline returns the replies, or the first error. That of a refusal wraps a node.ReplyError.
func (c *conn) Pipeline(ctx context.Context, commands [][]string) (replies []node.Reply, err error) {
	silence := func() error {
		if c.Fleet.Look(c.port).Busy {
			return fmt.Errorf("%d has not answered %s, as it is busy with one command: kill ends that", c.port, commandName(commands[0]))
		}
		return fmt.Errorf("%d has not answered %s", c.port, commandName(commands[0]))
	}
	err = c.wait.During(ctx, c.to, silence, func(ctx context.Context) (err error) {
		switch replies, err = c.client.Pipeline(ctx, commands); {
		case err == nil:
			return nil
		case ctx.Err() != nil:
			return fmt.Errorf("%w: %w", context.Cause(ctx), silence())
		}
		return fmt.Errorf("%d closed the connection without a reply to %s", c.port, commandName(commands[0]))
	})
	for i, reply := range replies {
		if err := reply.Err(); err != nil {
			return nil, fmt.Errorf("%d refuses %s: %w", c.port, commandName(commands[i]), err)
		}
	}
	return replies, err
}

// commandName leaves out the arguments, which may hold a password.
func commandName(command []string) string {
	if command[0] == "CLUSTER" || command[0] == "CONFIG" {
		return command[0] + " " + command[1]
	}
	return command[0]
}

// do sends one command on a connection of its own.
func (t task) do(ctx context.Context, port int, command ...string) (node.Reply, error) {
	replies, err := t.pipeline(ctx, port, [][]string{command})
	if err != nil {
		return node.Reply{}, err
	}
	return replies[0], nil
}

func (t task) pipeline(ctx context.Context, port int, commands [][]string) ([]node.Reply, error) {
	if len(commands) == 0 {
		return nil, nil
	}
	c, err := t.connect(port)
	if err != nil {
		return nil, err
	}
	defer c.Close()
	return c.Pipeline(ctx, commands)
}
