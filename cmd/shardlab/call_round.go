package main

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/console"
	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox"
)

// exchange is the call that starts at one node.
type exchange struct {
	port int
	// asked is the node that has the command now, after any redirects.
	asked atomic.Int64
	reply node.Reply
	err   error
	// ended belongs to the round, which reads reply and err only once it is set.
	ended bool
}

// round is the exchanges that have begun and are not yet printed.
type round struct {
	open     []*exchange
	progress *console.Progress
	// labelled replies name their node, and so need not wait for those before them.
	labelled bool
	failed   bool
}

// callEach calls the nodes in turn, and goes on to the next without one that is silent.
func callEach(ctx context.Context, c caller, nodes []sandbox.NodeStatus) error {
	const turn = time.Second
	r := round{progress: console.NewProgress(os.Stderr), labelled: console.IsTerminal(os.Stdout)}
	defer r.progress.Clear()
	ended, ticks := make(chan *exchange), time.Tick(waitTick)
	var latest *exchange
	var began time.Time
	for len(r.open) > 0 || len(nodes) > 0 && ctx.Err() == nil {
		if len(nodes) > 0 && ctx.Err() == nil && (latest == nil || latest.ended || time.Since(began) >= turn) {
			latest, began = begin(ctx, c, nodes[0], ended), time.Now()
			r.open, nodes = append(r.open, latest), nodes[1:]
		}
		select {
		case e := <-ended:
			e.ended = true
			r.printEnded(ctx)
		case <-ticks:
			r.progress.Wait(waitingFor(r.awaited()), 0, 0)
		}
	}
	if r.failed && ctx.Err() == nil {
		return exitCode(exitFailure)
	}
	return context.Cause(ctx)
}

func begin(ctx context.Context, c caller, n sandbox.NodeStatus, ended chan<- *exchange) *exchange {
	e := &exchange{port: n.Port}
	e.asked.Store(int64(n.Port))
	go func() {
		e.reply, e.err = c.call(ctx, n, func(port int) { e.asked.Store(int64(port)) })
		ended <- e
	}()
	return e
}

// awaited returns the ports of the nodes that owe a reply.
func (r *round) awaited() (ports []int) {
	for _, e := range r.open {
		if !e.ended {
			ports = append(ports, int(e.asked.Load()))
		}
	}
	slices.Sort(ports)
	return slices.Compact(ports)
}

func (r *round) printEnded(ctx context.Context) {
	var left []*exchange
	for _, e := range r.open {
		if !e.ended || len(left) > 0 && !r.labelled {
			left = append(left, e)
			continue
		}
		r.progress.Clear()
		if e.err == nil {
			r.printReply(e)
		} else if ctx.Err() == nil {
			warn(e.err.Error())
			r.failed = true
		}
	}
	r.open = left
}

func (r *round) printReply(e *exchange) {
	var label string
	if answered := int(e.asked.Load()); r.labelled && answered != e.port {
		label = fmt.Sprint(e.port, " -> ", answered, ": ")
	} else if r.labelled {
		label = fmt.Sprint(e.port, ": ")
	}
	for line := range strings.SplitSeq(strings.TrimSuffix(console.Text(plainReply(e.reply)), "\n"), "\n") {
		fmt.Println(label + line)
	}
}

// plainReply lays a reply out as valkey-cli does for a pipe: each value bare, on a line.
func plainReply(reply node.Reply) string {
	if reply.Type != node.ArrayReply {
		return reply.Text
	}
	lines := make([]string, len(reply.Items))
	for i, item := range reply.Items {
		lines[i] = plainReply(item)
	}
	return strings.Join(lines, "\n")
}
