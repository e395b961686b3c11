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
	send := func(to sandbox.NodeStatus, args ...string) (node.Reply, error) {
		asking(to.Port)
		return c.send(ctx, to, args...)
	}
	if !c.follow {
		return send(n, c.args...)
	}
	return sandbox.FollowRedirects(c.status, n, c.args, send)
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
