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

// maxHops is where most client libraries give up too.
const maxHops = 5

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

// IsRedirect reports whether the node answered MOVED or ASK.
func (h Hop) IsRedirect() bool {
	_, _, _, ok := h.redirect()
	return ok
}

func (h Hop) redirect() (kind, slot, addr string, ok bool) {
	words := strings.Fields(h.Reply.Text)
	if h.Reply.Type != node.ErrorReply || len(words) != 3 || words[0] != "MOVED" && words[0] != "ASK" {
		return "", "", "", false
	}
	return words[0], words[1], words[2], true
}

// Do sends a command, at first to a port unless its map knows better.
func (c *Client) Do(ctx context.Context, to Sender, status sandbox.Status, port int, args []string) (hops []Hop) {
	following, next, asking := c.Follows && !c.queueing, Hop{Port: port}, false
	if following {
		next = c.route(ctx, to, port, args)
	}
	for {
		hop, name := next, strconv.Itoa(next.Port)
		if asking {
			_, _ = to.Do(ctx, name, "ASKING") // If it fails, so does the command.
		}
		hop.Reply, hop.Err = to.Do(ctx, name, args...)
		hops = append(hops, hop)
		kind, number, addr, redirected := hop.redirect()
		target, err := status.Find(addr)
		switch asking = kind == "ASK"; {
		case !following || len(hops) == maxHops || ctx.Err() != nil:
		case hop.Err != nil && len(hops) == 1 && hop.Port != port:
			c.Map, next = nil, Hop{Port: port, Why: "no answer, so the client drops its map and starts again"}
			continue
		case redirected && err != nil:
			hops = append(hops, Hop{Port: hop.Port, Err: fmt.Errorf("the console cannot follow to %s, which is not the sandbox's", addr)})
		case asking:
			next = Hop{Port: target.Port, Why: "after ASKING; slot " + number + " is on its way here, so the map stays"}
			continue
		case redirected:
			c.fetchMap(ctx, to, status, hop.Port)
			next = Hop{Port: target.Port, Why: "slot " + number + " is here; the client fetches its map again"}
			continue
		}
		c.noteTransaction(args[0], hop)
		return hops
	}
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
