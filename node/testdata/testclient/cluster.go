package testclient

import (
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/slot"
)

// Cluster returns a client that sends a command to the primary of its first
// argument's slot. It follows redirects and retries when a connection fails,
// but passes on every other error, CLUSTERDOWN and TRYAGAIN among them.
func Cluster(tb testing.TB, options Options) *Client {
	c := Direct(tb, options)
	c.cluster = new(slotMap)
	return c
}

// SlotRange is an entry of CLUSTER SLOTS.
type SlotRange struct {
	Slots slot.Range
	// Nodes has the primary first.
	Nodes []SlotNode
}

// SlotNode is a node that serves a SlotRange.
type SlotNode struct{ ID, Addr string }

func slotRanges(reply node.Reply) (ranges []SlotRange) {
	for _, entry := range reply.Items {
		r := SlotRange{Slots: slot.Range{int(entry.Items[0].Int), int(entry.Items[1].Int)}}
		for _, n := range entry.Items[2:] {
			r.Nodes = append(r.Nodes, SlotNode{ID: n.Items[2].Text, Addr: net.JoinHostPort(n.Items[0].Text, n.Items[1].Text)})
		}
		ranges = append(ranges, r)
	}
	return ranges
}

type slotMap struct {
	mu     sync.Mutex
	ranges []SlotRange
}

// owner returns the address to send a command to. For a slot that it does not know, that is fallback.
func (m *slotMap) owner(command []string, fallback string) string {
	m.mu.Lock()
	defer m.mu.Unlock()
	at := slot.Of(command[min(1, len(command)-1)])
	i := slices.IndexFunc(m.ranges, func(r SlotRange) bool { return r.Slots.Contains(at) })
	if i < 0 {
		return fallback
	}
	return reachable(m.ranges[i].Nodes[0].Addr, fallback)
}

func (m *slotMap) isEmpty() bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return len(m.ranges) == 0
}

// reachable completes an address as nodes write it: without brackets, and without the host if it is the one that was asked.
func reachable(addr, asked string) string {
	colon := strings.LastIndexByte(addr, ':')
	host := strings.Trim(addr[:colon], "[]")
	if host == "" {
		host, _, _ = net.SplitHostPort(asked)
	}
	return net.JoinHostPort(host, addr[colon+1:])
}

// reload takes the slot map of the first of these nodes that answers.
func (c *Client) reload(ctx context.Context, addrs ...string) (err error) {
	for _, addr := range addrs {
		var replies []node.Reply
		if replies, err = c.exchange(ctx, addr, []string{"CLUSTER", "SLOTS"}); err == nil {
			c.cluster.mu.Lock()
			defer c.cluster.mu.Unlock()
			c.cluster.ranges = slotRanges(replies[0])
			return replies[0].Err()
		}
	}
	return err
}

// route sends each node its share of the commands, and then one by one those that went astray.
func (c *Client) route(ctx context.Context, commands [][]string) ([]node.Reply, error) {
	if c.cluster.isEmpty() {
		if err := c.reload(ctx, c.options.Addrs...); err != nil {
			return nil, err
		}
	}
	shares, places := map[string][][]string{}, map[string][]int{}
	for i, command := range commands {
		addr := c.cluster.owner(command, c.Addr())
		shares[addr], places[addr] = append(shares[addr], command), append(places[addr], i)
	}
	replies := make([]node.Reply, len(commands))
	for addr, share := range shares {
		first, failure := c.exchange(ctx, addr, share...)
		for i, command := range share {
			last := attempt{addr: addr, err: failure}
			if failure == nil {
				last.reply = first[i]
			}
			var err error
			if replies[places[addr][i]], err = c.pursue(ctx, command, last); err != nil {
				return nil, err
			}
		}
	}
	return replies, nil
}

// attempt is what came of sending a command to a node.
type attempt struct {
	addr  string
	reply node.Reply
	err   error
}

func (c *Client) pursue(ctx context.Context, command []string, last attempt) (node.Reply, error) {
	const mostAttempts = 16
	for attempts := range mostAttempts {
		next, send := "", [][]string{command}
		switch words := strings.Fields(last.reply.Text); {
		case last.err != nil:
			if err := c.reload(ctx, c.options.Addrs...); err != nil {
				return node.Reply{}, errors.Join(last.err, err)
			}
			next = c.cluster.owner(command, c.Addr())
		case last.reply.Type == node.ErrorReply && words[0] == "MOVED":
			next = reachable(words[2], last.addr)
			_ = c.reload(ctx, next) // The command will meet the same failure.
		case last.reply.Type == node.ErrorReply && words[0] == "ASK":
			next, send = reachable(words[2], last.addr), [][]string{{"ASKING"}, command}
		default:
			return last.reply, nil
		}
		time.Sleep(time.Duration(attempts) * 5 * time.Millisecond)
		replies, err := c.exchange(ctx, next, send...)
		if last = (attempt{addr: next, err: err}); err == nil {
			last.reply = replies[len(send)-1]
		}
	}
	return node.Reply{}, fmt.Errorf("after %d attempts: %w", mostAttempts, errors.Join(last.err, last.reply.Err()))
}
