package testclient

import (
	"context"
	"net"

	"github.com/shardlab/shardlab/node"
)

// Subscriber is a connection of its own to the first node, which waits for messages.
type Subscriber struct{ pushes *node.Client }

// Subscribe sends SUBSCRIBE or one of its kin, and waits for the confirmation.
func (c *Client) Subscribe(ctx context.Context, command, channel string) (*Subscriber, error) {
	conn, err := c.dial(ctx, c.Addr())
	if err != nil {
		return nil, err
	}
	c.tb.Cleanup(func() { conn.Close() })
	s := &Subscriber{node.NewClient(&writeOnce{Conn: conn})}
	_, err = s.pushes.Do(ctx, command, channel)
	return s, err
}

// Receive returns what comes next: its kind, its channel, and the payload or a count.
func (s *Subscriber) Receive(ctx context.Context) ([]string, error) {
	push, err := s.pushes.Do(ctx, "never sent")
	return Texts(push), err
}

// writeOnce drops all writes but the first, since a node.Client reads only after it has written.
type writeOnce struct {
	net.Conn
	written bool
}

func (w *writeOnce) Write(p []byte) (int, error) {
	if w.written {
		return len(p), nil
	}
	w.written = true
	return w.Conn.Write(p)
}
