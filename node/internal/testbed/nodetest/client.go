package nodetest

import (
	"bufio"
	"fmt"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// Hangup is what a Client reads once its node has closed the connection.
const Hangup = "-(connection closed)"

// Client is a connection whose replies the test reads as enginetest.Format shows them.
type Client struct {
	// In is for what is not a reply, such as the snapshot that follows PSYNC.
	In   *bufio.Reader
	tb   testing.TB
	conn net.Conn
}

// Dial returns another client.
func (n *Node) Dial() *Client {
	n.tb.Helper()
	conn := n.DialPort(n.Port)
	return &Client{In: bufio.NewReader(conn), tb: n.tb, conn: conn}
}

// DialPort returns a bare connection to a port of the node's network.
func (n *Node) DialPort(port int) net.Conn {
	n.tb.Helper()
	conn, err := n.network.Dial(n.tb.Context(), host.Clients, fmt.Sprint("127.0.0.1:", port))
	if err != nil {
		n.tb.Fatal(err)
	}
	n.tb.Cleanup(func() { _ = conn.Close() })
	return conn
}

// Send sends command lines in one piece, and does not wait for their replies.
func (c *Client) Send(lines ...string) {
	c.tb.Helper()
	var requests []byte
	for _, line := range lines {
		args, ok := resp.SplitArgs(line)
		if !ok {
			c.tb.Fatalf("unbalanced quotes in %s", line)
		}
		requests = resp.AppendRequest(requests, args...)
	}
	_ = c.conn.SetDeadline(time.Now().Add(patience))
	_, _ = c.conn.Write(requests) // the next read shows a failure
}

// Read waits for the next reply.
func (c *Client) Read() string {
	c.tb.Helper()
	return enginetest.Format(c.read())
}

func (c *Client) read() resp.Value {
	c.tb.Helper()
	value, err := resp.ReadValue(c.In)
	if failure, ok := err.(net.Error); ok && failure.Timeout() { //nolint:errorlint // it is never wrapped
		c.tb.Fatalf("waited %v for a reply", patience)
	} else if err != nil {
		return resp.Value{Kind: resp.KindError, Text: Hangup[1:]}
	}
	return value
}

// Do sends a command line and waits for its reply.
func (c *Client) Do(line string) string {
	c.tb.Helper()
	c.Send(line)
	return c.Read()
}

// Run plays a script as enginetest's Run does, but waits for every reply.
func (c *Client) Run(script string) {
	c.tb.Helper()
	enginetest.Play(c.tb, c, script)
}

// Refuses checks that a command gets an error that holds a text.
func (c *Client) Refuses(line, text string) {
	c.tb.Helper()
	if got := c.Do(line); !strings.HasPrefix(got, "-") || !strings.Contains(got, text) {
		c.tb.Errorf("%s\n got: %s\nwant: an error with %s", line, got, text)
	}
}

// Await repeats a command until it gets a reply.
func (c *Client) Await(line, reply string) {
	c.tb.Helper()
	testkit.Until(c.tb, line+" to give "+reply, func() bool { return c.Do(line) == reply })
}

// Info returns a field of INFO.
func (c *Client) Info(field string) string {
	c.tb.Helper()
	c.Send("info all")
	_, rest, _ := strings.Cut(c.read().Text, "\n"+field+":")
	value, _, _ := strings.Cut(rest, "\r")
	return value
}

// WantInfo checks fields of INFO, each given as name:value.
func (c *Client) WantInfo(fields ...string) {
	c.tb.Helper()
	for _, field := range fields {
		name, want, _ := strings.Cut(field, ":")
		if got := c.Info(name); got != want {
			c.tb.Errorf("INFO has %s:%s, want %s", name, got, want)
		}
	}
}

// AwaitInfo waits for a field of INFO, given as name:value.
func (c *Client) AwaitInfo(field string) {
	c.tb.Helper()
	name, want, _ := strings.Cut(field, ":")
	testkit.Until(c.tb, field, func() bool { return c.Info(name) == want })
}
