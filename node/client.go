package node

import (
	"bufio"
	"cmp"
	"context"
	"net"
	"sync"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Client sends commands to one server. It follows no redirect and never
// reconnects: after any error but a ReplyError it is closed. It is safe in any
// goroutine.
type Client struct {
	conn    net.Conn
	mu      sync.Mutex
	replies *bufio.Reader
}

// NewClient returns a client that speaks over conn, and owns it.
func NewClient(conn net.Conn) *Client { return &Client{conn: conn, replies: bufio.NewReader(conn)} }

// Connect returns a client that reaches the node through memory, so that no
// network fault touches it. No password, ACL or rename-command binds it, and
// CLIENT LIST leaves it out.
func (n *Node) Connect() *Client {
	ours, conn := n.process.Pipe()
	n.process.Go(func(context.Context) { // the node may be paused
		n.process.Do(func() { serve(n.server.engine.NewSession(engine.Control, conn), conn) })
	})
	return NewClient(ours)
}

// Do sends a command and returns its reply. An error reply is returned both as
// the Reply and as a ReplyError.
func (c *Client) Do(ctx context.Context, args ...string) (Reply, error) {
	replies, err := c.Pipeline(ctx, [][]string{args})
	if err != nil {
		return Reply{}, err
	}
	return replies[0], replies[0].Err()
}

// Pipeline sends commands together and returns their replies, error replies among them.
func (c *Client) Pipeline(ctx context.Context, commands [][]string) ([]Reply, error) {
	size := 0
	for _, args := range commands {
		for _, arg := range args {
			size += len(arg) + len("$999\r\n\r\n")
		}
	}
	requests := make([]byte, 0, size)
	for _, args := range commands {
		if len(args) == 0 {
			return nil, ReplyError("ERR empty command") // a server would never answer it
		}
		requests = resp.AppendRequest(requests, args...)
	}
	if err := ctx.Err(); err != nil || len(commands) == 0 {
		return nil, err
	}
	defer context.AfterFunc(ctx, func() { _ = c.Close() })()
	replies, err := c.exchange(requests, len(commands))
	if err != nil {
		_ = c.Close()
		if ctx.Err() != nil {
			err = ctx.Err()
		}
	}
	return replies, err
}

// Receive waits for what the server sends unasked, such as a message on a channel.
func (c *Client) Receive(ctx context.Context) (Reply, error) {
	defer context.AfterFunc(ctx, func() { _ = c.Close() })()
	c.mu.Lock()
	defer c.mu.Unlock()
	value, err := resp.ReadValue(c.replies)
	if err != nil {
		_ = c.Close()
		return Reply{}, cmp.Or(ctx.Err(), err)
	}
	return newReply(value), nil
}

func (c *Client) exchange(requests []byte, count int) ([]Reply, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if _, err := c.conn.Write(requests); err != nil {
		return nil, err
	}
	replies := make([]Reply, count)
	for i := range replies {
		value, err := resp.ReadValue(c.replies)
		if err != nil {
			return nil, err
		}
		replies[i] = newReply(value)
	}
	return replies, nil
}

// Close closes the connection.
func (c *Client) Close() error { return c.conn.Close() }
