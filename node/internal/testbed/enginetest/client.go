package enginetest

import (
	"bufio"
	"bytes"
	"net"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Client is a session whose replies the test reads back as text.
type Client struct {
	Session *engine.Session
	server  *Server
	conn    *conn
}

// Connect returns another client.
func (s *Server) Connect() *Client {
	c := &Client{server: s, conn: &conn{}}
	s.Turn(func() { c.Session = s.Engine.NewSession(engine.Client, c.conn) })
	return c
}

// Do sends a command line, quoted as for an inline command, and returns Read.
func (c *Client) Do(line string) string {
	c.server.tb.Helper()
	args, ok := resp.SplitArgs(line)
	if !ok {
		c.server.tb.Fatalf("unbalanced quotes in %s", line)
	}
	return c.Send(args...)
}

// Send sends a command and returns Read.
func (c *Client) Send(args ...string) string {
	c.server.tb.Helper()
	return c.Write(string(resp.AppendRequest(nil, args...)))
}

// Write sends raw bytes and returns Read.
func (c *Client) Write(raw string) string {
	c.server.tb.Helper()
	c.server.Turn(func() { c.Session.Receive([]byte(raw)) })
	return c.Read()
}

// Read returns what has arrived, as Format writes it, with spaces between replies.
func (c *Client) Read() string {
	c.server.tb.Helper()
	var arrived []byte
	c.server.Engine.Process.Inspect(func() { arrived, c.conn.sent = c.conn.sent, nil })
	var shown []string
	for r := bufio.NewReader(bytes.NewReader(arrived)); ; {
		if _, err := r.Peek(1); err != nil {
			return strings.Join(shown, " ")
		}
		value, err := resp.ReadValue(r)
		if err != nil {
			c.server.tb.Fatalf("%v in %q", err, arrived)
		}
		shown = append(shown, Format(value))
	}
}

// Closed reports whether the server has hung up.
func (c *Client) Closed() bool { return c.conn.closed }

// Run plays a script. Each line is "COMMAND => reply", where an empty reply says
// that the command blocks; "=> reply", for what has arrived since; or a command
// alone, which must not fail.
func (c *Client) Run(script string) {
	c.server.tb.Helper()
	Play(c.server.tb, c, script)
}

// Talker is a client that shows its replies as Format does.
type Talker interface {
	Do(line string) string
	Read() string
}

// Play is Client.Run for any client.
func Play(tb testing.TB, c Talker, script string) {
	tb.Helper()
	for line := range strings.Lines(script) {
		command, want, checked := strings.Cut(line, "=>")
		command, want = strings.TrimSpace(command), strings.TrimSpace(want)
		var got string
		switch {
		case command != "":
			got = c.Do(command)
		case checked:
			got = c.Read()
		}
		if checked && got != want || !checked && strings.HasPrefix(got, "-") {
			tb.Errorf("%s\n got: %s\nwant: %s", command, got, want)
		}
	}
}

// Format writes a reply on one line: OK, -ERR …, 1, "bulk", nil, [array], {map},
// ~[set], >[push], and RESP3's other scalars behind their type byte, as in ,1.5.
func Format(v resp.Value) string {
	items := make([]string, len(v.Items))
	for i, item := range v.Items {
		items[i] = Format(item)
	}
	switch joined := strings.Join(items, " "); v.Kind {
	case resp.KindSimple, resp.KindInteger:
		return v.Text
	case resp.KindBulk:
		return resp.Quote(v.Text)
	case resp.KindNull:
		return "nil"
	case resp.KindArray:
		return "[" + joined + "]"
	case resp.KindMap:
		return "{" + joined + "}"
	case resp.KindSet, resp.KindPush:
		return string(v.Kind) + "[" + joined + "]"
	}
	return string(v.Kind) + v.Text
}

type conn struct {
	sent   []byte
	closed bool
}

func (c *conn) Send(p []byte)      { c.sent = append(c.sent, p...) }
func (c *conn) Queued() int        { return len(c.sent) }
func (c *conn) ResetWhenSent()     { c.closed = true }
func (c *conn) CloseWhenSent()     { c.closed = true }
func (*conn) LocalAddr() net.Addr  { return &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: 6379} }
func (*conn) RemoteAddr() net.Addr { return &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: 50000} }

func (c *conn) Close() error {
	c.closed = true
	return nil
}
