// Package testclient is a small client for this module's tests. The module may
// name no client library, or importing it would change its users' version of
// that library. Module sandbox/clients tests the real ones.
package testclient

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"sync"
	"testing"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// Options say where to connect, and how.
type Options struct {
	Addrs    []string
	Password string
	TLS      *tls.Config
}

// Client has one connection to each node that it talks to, and dials again once that has failed.
type Client struct {
	tb      testing.TB
	options Options

	mu    sync.Mutex
	conns map[string]*node.Client
	// cluster is nil for a client of one node.
	cluster *slotMap
}

// Direct returns a client of the first node alone. It neither follows redirects nor retries.
func Direct(tb testing.TB, options Options) *Client {
	c := &Client{tb: tb, options: options, conns: map[string]*node.Client{}}
	tb.Cleanup(c.Close)
	return c
}

// Addr returns the first node's address.
func (c *Client) Addr() string { return c.options.Addrs[0] }

// Close closes the connections, as the end of the test does.
func (c *Client) Close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, conn := range c.conns {
		conn.Close()
	}
	clear(c.conns)
}

// Do sends a command, whose arguments are written as fmt.Sprint has them.
func (c *Client) Do(ctx context.Context, args ...any) Result[node.Reply] {
	command := make([]string, len(args))
	for i, arg := range args {
		command[i] = fmt.Sprint(arg)
	}
	replies, err := c.Pipeline(ctx, [][]string{command})
	switch {
	case err != nil:
		return Result[node.Reply]{err: err}
	case replies[0].Type == node.NilReply:
		return Result[node.Reply]{err: ErrNil}
	}
	return Result[node.Reply]{replies[0], replies[0].Err()}
}

// Pipeline sends commands together. Error replies are among the replies.
func (c *Client) Pipeline(ctx context.Context, commands [][]string) ([]node.Reply, error) {
	ctx, cancel := context.WithTimeout(ctx, testkit.Patience)
	defer cancel()
	if c.cluster != nil {
		return c.route(ctx, commands)
	}
	return c.exchange(ctx, c.Addr(), commands...)
}

func (c *Client) exchange(ctx context.Context, addr string, commands ...[]string) ([]node.Reply, error) {
	conn, err := c.connection(ctx, addr)
	if err != nil {
		return nil, err
	}
	replies, err := conn.Pipeline(ctx, commands)
	// A context that ends just after the reply closes the connection all the same.
	if err != nil || ctx.Err() != nil {
		c.mu.Lock()
		defer c.mu.Unlock()
		conn.Close()
		delete(c.conns, addr)
	}
	return replies, err
}

func (c *Client) connection(ctx context.Context, addr string) (*node.Client, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.conns[addr] == nil {
		conn, err := c.dial(ctx, addr)
		if err != nil {
			return nil, err
		}
		c.conns[addr] = node.NewClient(conn)
	}
	return c.conns[addr], nil
}

func (c *Client) dial(ctx context.Context, addr string) (net.Conn, error) {
	dial := new(net.Dialer).DialContext
	if c.options.TLS != nil {
		dial = (&tls.Dialer{Config: c.options.TLS}).DialContext
	}
	conn, err := dial(ctx, "tcp", addr)
	if err != nil || c.options.Password == "" {
		return conn, err
	}
	if _, err := node.NewClient(conn).Do(ctx, "AUTH", c.options.Password); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return conn, nil
}
