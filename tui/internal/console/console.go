// Package console is the client behind the console: either a plain connection
// to one node, or a cluster client that keeps a slot map and follows redirects.
package console

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/model"
)

// Sender sends a command to a node. A [sandbox.Control] is one.
type Sender interface {
	Do(ctx context.Context, name string, args ...string) (node.Reply, error)
}

// Client is what a client remembers between commands. The zero value follows no redirect.
type Client struct {
	Follows bool
	// Map is its cached slot map, which is nil until a MOVED has made it fetch one.
	Map model.SlotMap
	// queueing reports whether it is between MULTI and EXEC, where it must keep to one node.
	queueing bool
}

// Hop is one node's part in answering a command.
type Hop struct {
	Port int
	// Why says how the client came to this node, unless the user chose it.
	Why   string
	Reply node.Reply
	Err   error
}

// Do sends a command, at first to a port unless its map knows better.
func (c *Client) Do(ctx context.Context, to Sender, status sandbox.Status, port int, args []string) (hops []Hop) {
	if !c.Follows || c.queueing {
		reply, err := to.Do(ctx, strconv.Itoa(port), args...)
		hops = []Hop{{Port: port, Reply: reply, Err: err}}
	} else if hops = c.follow(ctx, to, status, c.route(ctx, to, port, args), args); hops[0].Err != nil && hops[0].Port != port && ctx.Err() == nil {
		c.Map = nil
		hops = append(hops, c.follow(ctx, to, status, Hop{Port: port, Why: "no answer, so the client drops its map and starts again"}, args)...)
	}
	c.noteTransaction(args[0], hops[len(hops)-1])
	return hops
}

// follow goes on from a first hop for as long as it is redirected.
func (c *Client) follow(ctx context.Context, to Sender, status sandbox.Status, next Hop, args []string) (hops []Hop) {
	asking := false
	_, err := sandbox.FollowRedirects(status, sandbox.NodeStatus{Port: next.Port}, args, func(n sandbox.NodeStatus, sent ...string) (node.Reply, error) {
		reply, err := to.Do(ctx, strconv.Itoa(n.Port), sent...)
		if asking && err == nil {
			asking = false
			return reply, nil
		}
		hops = append(hops, Hop{Port: n.Port, Why: next.Why, Reply: reply, Err: err})
		if redirect, redirected := reply.Redirect(); redirect.Ask {
			asking, next.Why = true, fmt.Sprintf("after ASKING; slot %d is on its way here, so the map stays", redirect.Slot)
		} else if redirected {
			c.fetchMap(ctx, to, status, n.Port)
			next.Why = fmt.Sprintf("slot %d is here; the client fetches its map again", redirect.Slot)
		}
		return reply, err
	})
	if last := hops[len(hops)-1]; err != nil && last.Err == nil {
		hops = append(hops, Hop{Port: last.Port, Err: err})
	}
	return hops
}

// route returns the first hop, by the cached map.
func (c *Client) route(ctx context.Context, to Sender, port int, args []string) Hop {
	if c.Map == nil {
		return Hop{Port: port}
	}
	keys, _ := to.Do(ctx, strconv.Itoa(port), append([]string{"COMMAND", "GETKEYS"}, args...)...)
	if len(keys.Items) == 0 {
		return Hop{Port: port}
	}
	number := slot.Of(keys.Items[0].Text)
	if owner := c.Map.At(number).Owner; owner != 0 {
		return Hop{Port: owner, Why: fmt.Sprintf("the cached map has slot %d here", number)}
	}
	return Hop{Port: port}
}

// fetchMap asks the node that has just answered. It goes by IDs, as a node may announce any address.
func (c *Client) fetchMap(ctx context.Context, to Sender, status sandbox.Status, port int) {
	reply, _ := to.Do(ctx, strconv.Itoa(port), "CLUSTER", "SLOTS")
	var runs []model.Run
	for _, item := range reply.Items {
		if row := item.Items; len(row) > 2 && len(row[2].Items) > 2 {
			owner, _ := status.Find(row[2].Items[2].Text)
			runs = append(runs, model.Run{Range: slot.Range{int(row[0].Int), int(row[1].Int)}, Owner: owner.Port})
		}
	}
	c.Map = model.MapOf(runs)
}

func (c *Client) noteTransaction(command string, last Hop) {
	if command = strings.ToUpper(command); command == "MULTI" && last.Reply.Type == node.StatusReply {
		c.queueing = true
	} else if slices.Contains([]string{"EXEC", "DISCARD", "RESET"}, command) {
		c.queueing = false
	}
}
