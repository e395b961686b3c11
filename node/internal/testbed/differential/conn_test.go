package differential_test

import (
	"bufio"
	"bytes"
	"io"
	"net"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// patience is how long a server may take over anything before it counts as hung.
const patience = time.Minute

// conn is a client that keeps the bytes of each reply.
type conn struct {
	t       *testing.T
	socket  net.Conn
	replies *bufio.Reader
	arrived bytes.Buffer
}

type reply struct {
	resp.Value
	raw string
}

func (r reply) String() string { return enginetest.Format(r.Value) }

func dial(t *testing.T, addr string, protocol string) *conn {
	t.Helper()
	socket, err := net.Dial("tcp", addr)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { socket.Close() })
	c := &conn{t: t, socket: socket}
	c.replies = bufio.NewReader(io.TeeReader(socket, &c.arrived))
	c.must("HELLO", protocol)
	return c
}

// send writes the commands in one piece, so that a server reads them together.
func (c *conn) send(commands ...[]string) {
	c.t.Helper()
	var requests []byte
	for _, args := range commands {
		requests = resp.AppendRequest(requests, args...)
	}
	_ = c.socket.SetDeadline(time.Now().Add(patience))
	if _, err := c.socket.Write(requests); err != nil {
		c.t.Fatalf("sending %.200q: %v", commands, err)
	}
}

func (c *conn) read() reply {
	c.t.Helper()
	value, err := resp.ReadValue(c.replies)
	if err != nil {
		c.t.Fatalf("reading from %s: %v", c.socket.RemoteAddr(), err)
	}
	return reply{value, string(c.arrived.Next(c.arrived.Len() - c.replies.Buffered()))}
}

func (c *conn) do(args ...string) reply {
	c.t.Helper()
	c.send(args)
	return c.read()
}

func (c *conn) must(args ...string) reply {
	c.t.Helper()
	r := c.do(args...)
	if err := r.Err(); err != nil {
		c.t.Fatalf("%.200q: %v", args, err)
	}
	return r
}

// texts returns the text of each element of an aggregate.
func texts(v resp.Value) []string {
	all := make([]string, len(v.Items))
	for i, item := range v.Items {
		all[i] = item.Text
	}
	return all
}
