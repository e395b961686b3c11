package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox"
)

// caller gets the reply to one command, starting from any node.
type caller struct {
	sandbox sandbox.Control
	status  sandbox.Status
	args    []string
	follow  bool
	// limit bounds the wait for a node, unless it is 0.
	limit time.Duration
}

// call tells asking of each node that it turns to.
func (c caller) call(ctx context.Context, n sandbox.NodeStatus, asking func(port int)) (node.Reply, error) {
	const mostRedirects = 16
	var last redirect
	for range mostRedirects + 1 {
		asking(n.Port)
		if last.ask {
			if _, err := c.send(ctx, n, "ASKING"); err != nil {
				return node.Reply{}, err
			}
		}
		reply, err := c.send(ctx, n, c.args...)
		next, redirected := parseRedirect(reply)
		if !c.follow || !redirected {
			return reply, err
		}
		target, err := c.nodeAt(next)
		if err != nil {
			return node.Reply{}, fmt.Errorf("cannot follow %s from %d: %w", reply.Text, n.Port, err)
		}
		n, last = target, next
	}
	return node.Reply{}, fmt.Errorf("gave up after %d redirects, the last to %d: the nodes disagree on the slot, as status shows", mostRedirects, n.Port)
}

func (c caller) send(ctx context.Context, n sandbox.NodeStatus, args ...string) (node.Reply, error) {
	switch n.State {
	case sandbox.Down:
		return node.Reply{}, fmt.Errorf("%d is down: revive brings it back", n.Port)
	case sandbox.Paused:
		return node.Reply{}, fmt.Errorf("%d is paused: resume thaws it", n.Port)
	}
	if c.limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, c.limit)
		defer cancel()
	}
	reply, err := c.sandbox.Do(ctx, strconv.Itoa(n.Port), args...)
	switch {
	case err == nil:
		return reply, nil
	case !errors.Is(ctx.Err(), context.DeadlineExceeded):
		return node.Reply{}, fmt.Errorf("%d: %w", n.Port, err)
	case blocksByDesign(args):
		return node.Reply{}, fmt.Errorf("%d has not answered within %v: the command blocks, so give it a longer --timeout", n.Port, c.limit)
	}
	return node.Reply{}, fmt.Errorf("%d has not answered within %v, and may yet run the command: it is busy, or holds its clients. "+
		"Give a longer --timeout, or run \"shardlab kill %[1]d\" and revive it", n.Port, c.limit)
}

// redirect is a MOVED or an ASK.
type redirect struct {
	ask  bool
	addr string
	port int
}

func parseRedirect(reply node.Reply) (redirect, bool) {
	words := strings.Fields(reply.Text)
	if reply.Type != node.ErrorReply || len(words) != 3 || words[0] != "MOVED" && words[0] != "ASK" {
		return redirect{}, false
	}
	// The host may be empty, or IPv6 without brackets.
	addr := words[2]
	port, err := strconv.Atoi(addr[strings.LastIndexByte(addr, ':')+1:])
	return redirect{ask: words[0] == "ASK", addr: addr, port: port}, err == nil
}

// nodeAt goes by the port if the address is none that the sandbox knows, since a node may announce any host.
func (c caller) nodeAt(r redirect) (sandbox.NodeStatus, error) {
	if n, err := c.status.Find(r.addr); err == nil {
		return n, nil
	}
	isGuest := slices.ContainsFunc(c.status.Guests, func(g sandbox.Guest) bool { return g.Addr == r.addr })
	if n, ours := c.status.Node(r.port); ours && !isGuest {
		return n, nil
	}
	return sandbox.NodeStatus{}, errors.New("that is no node of the sandbox, so use a client such as valkey-cli -c")
}

// usualLimit returns how long a node may be silent after a command, or 0 for no limit.
func usualLimit(args []string, nodeTimeout time.Duration) time.Duration {
	if blocksByDesign(args) {
		return 0
	}
	return max(10*nodeTimeout, leastPatience)
}

// blocksByDesign reports whether a command itself says how long it may take.
func blocksByDesign(args []string) bool {
	has := func(word string) bool {
		return slices.ContainsFunc(args[1:], func(arg string) bool { return strings.EqualFold(arg, word) })
	}
	switch strings.ToLower(args[0]) {
	case "blmove", "blmpop", "blpop", "brpop", "brpoplpush", "bzmpop", "bzpopmax", "bzpopmin", "migrate", "wait", "waitaof":
		return true
	case "xread", "xreadgroup":
		return has("block")
	case "debug":
		return has("sleep")
	}
	return false
}
