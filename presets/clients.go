package presets

import (
	"context"
	"fmt"
	"strconv"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/presets/internal/playbook"
)

// client is a connection that a preset has named, such as a subscriber's.
type client struct {
	*node.Client
	port int
}

// do sends a command on a named connection, or else on the one that the node's commands share.
func (pl *player) do(ctx context.Context, name string, port int, args []string) (node.Reply, error) {
	if name == "" {
		return pl.sandbox.Do(ctx, strconv.Itoa(port), args...)
	}
	c, open := pl.clients[name]
	if open && c.port != port {
		_ = c.Close()
	}
	if !open || c.port != port {
		conn, err := pl.backstage.Connect(strconv.Itoa(port))
		if err != nil {
			return node.Reply{}, err
		}
		c = client{conn, port}
		pl.clients[name] = c
	}
	reply, err := c.Do(ctx, args...)
	if reply.Err() != nil {
		return reply, nil
	}
	return reply, err
}

func (pl *player) receive(ctx context.Context, receive playbook.Receive) error {
	c, open := pl.clients[receive.Client]
	if !open {
		return fmt.Errorf("%s has not connected", receive.Client)
	}
	ctx, cancel := pl.withPatience(ctx)
	defer cancel()
	// The message may still be on the bus.
	if err := pl.sandbox.ResumeClock(ctx); err != nil {
		return err
	}
	reply, err := c.Receive(ctx)
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	if err != nil {
		return fmt.Errorf("%s received nothing: %w", receive.Client, err)
	}
	pl.tell(Passage{Kind: Event, Text: fmt.Sprintf("%s, on %d, receives: %s", receive.Client, c.port, plainText(reply))})
	pl.scope.NameReply(receive.As, plainText(reply))
	return pl.expect(receive.Expect, receive.Client, plainText(reply))
}

func (pl *player) closeClients() {
	for _, c := range pl.clients {
		_ = c.Close()
	}
}
