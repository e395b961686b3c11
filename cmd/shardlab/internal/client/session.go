// Package client is the cluster client behind the verb cli. It connects as an
// application does, so faults and ACLs apply to it.
package client

import (
	"cmp"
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

// restAfter is the pause after which the cluster may have changed.
const restAfter = 100 * time.Millisecond

// Session keeps to the node that it was last sent to, as valkey-cli -c does.
type Session struct {
	Sandbox sandbox.Control
	// OnHop is told of each redirect that is followed.
	OnHop func(from int, r node.Redirect)

	status sandbox.Status
	at     sandbox.NodeStatus
	links  map[int]*link
	used   time.Time
	// database is the one that was last selected, on whichever node.
	database int
	// tx is nil outside a transaction.
	tx *transaction
}

// transaction follows redirects until it has queued a command, by opening again where it is sent.
type transaction struct {
	port   int
	queued [][]string
}

// Begin chooses the node with a name, or the first that runs if that is empty.
func (s *Session) Begin(ctx context.Context, name string) (err error) {
	s.links, s.used = map[int]*link{}, time.Now()
	if err := s.refresh(ctx); err != nil || name == "" {
		return err
	}
	s.at, err = s.status.Find(name)
	return err
}

// Port returns that of the node that gets the next command.
func (s *Session) Port() int { return s.at.Port }

// Database returns the number of the one that gets the next command.
func (s *Session) Database() int { return s.database }

// InTransaction reports whether commands are being queued.
func (s *Session) InTransaction() bool { return s.tx != nil }

// Close closes every connection.
func (s *Session) Close() {
	for port := range s.links {
		s.drop(port)
	}
}

func (s *Session) drop(port int) {
	s.links[port].Close()
	delete(s.links, port)
	if s.tx != nil && s.tx.port == port {
		s.tx = nil
	}
}

// refresh looks at the cluster again, and leaves a node that is gone or down.
func (s *Session) refresh(ctx context.Context) (err error) {
	if s.status, err = s.Sandbox.Status(ctx); err != nil {
		return err
	}
	if n, ok := s.status.Node(s.at.Port); !ok || n.State == sandbox.Down {
		running := slices.IndexFunc(s.status.Nodes, func(n sandbox.NodeStatus) bool { return n.State == sandbox.Running })
		s.at = s.status.Nodes[max(running, 0)]
	}
	return nil
}

// Do sends a command wherever it belongs. An error reply is a Reply.
func (s *Session) Do(ctx context.Context, args []string) (reply node.Reply, err error) {
	if time.Since(s.used) > restAfter && s.tx == nil {
		if err := s.refresh(ctx); err != nil {
			return reply, err
		}
	}
	defer func() {
		if s.used = time.Now(); err != nil {
			s.used = time.Time{}
		}
	}()
	if s.tx != nil && s.tx.queued != nil {
		reply, err = s.send(ctx, s.at, args)
	} else {
		reply, err = sandbox.FollowRedirects(s.status, s.at, args, func(to sandbox.NodeStatus, args ...string) (node.Reply, error) {
			return s.hop(ctx, to, args)
		})
	}
	s.followSelect(args, reply)
	switch command := strings.ToUpper(args[0]); {
	case command == "EXEC" || command == "DISCARD" || command == "RESET":
		s.tx = nil
	case s.tx != nil:
		s.tx.queued = append(s.tx.queued, args)
	case command == "MULTI" && reply.Type == node.StatusReply:
		s.tx = &transaction{port: s.at.Port}
	}
	return reply, err
}

// followSelect notes the database that a command has left its connection in.
func (s *Session) followSelect(args []string, reply node.Reply) {
	switch command := strings.ToUpper(args[0]); {
	case command == "EXEC" && s.tx != nil && len(reply.Items) == len(s.tx.queued):
		for i, queued := range s.tx.queued {
			s.followSelect(queued, reply.Items[i])
		}
	case command == "SELECT" && reply.Text == "OK":
		s.database, _ = strconv.Atoi(args[1]) // The node has taken it for a number.
		s.links[s.at.Port].database = s.database
	case command == "RESET" && reply.Text == "RESET":
		s.database, s.links[s.at.Port].database = 0, 0
	}
}

func (s *Session) hop(ctx context.Context, to sandbox.NodeStatus, args []string) (node.Reply, error) {
	// ASKING goes before MULTI, and then holds for the whole transaction.
	if s.tx != nil && s.tx.port != to.Port && args[0] != "ASKING" {
		s.tx.port = to.Port
		if _, err := s.send(ctx, to, []string{"MULTI"}); err != nil {
			return node.Reply{}, err
		}
	}
	reply, err := s.send(ctx, to, args)
	if redirect, ok := reply.Redirect(); ok {
		s.OnHop(to.Port, redirect)
		if s.tx != nil {
			_, err = s.send(ctx, to, []string{"DISCARD"})
			return reply, err
		}
	}
	return reply, err
}

func (s *Session) send(ctx context.Context, to sandbox.NodeStatus, args []string) (node.Reply, error) {
	// A transaction must hear that its connection has gone.
	if l := s.links[to.Port]; l != nil && s.tx == nil && l.closedByNode() {
		s.drop(to.Port)
	}
	l := s.links[to.Port]
	if l == nil {
		var err error
		if l, err = dial(ctx, s.Sandbox, to); err != nil {
			return node.Reply{}, cmp.Or(context.Cause(ctx), err)
		}
		s.links[to.Port] = l
	}
	s.at = to
	reply, err := l.doIn(ctx, s.database, args)
	if _, answered := errors.AsType[node.ReplyError](err); answered || err == nil {
		return reply, nil
	}
	s.drop(to.Port)
	return reply, cmp.Or(context.Cause(ctx), fmt.Errorf("%d closed the connection without a reply", to.Port))
}

// Receive returns what the node sends next by itself, after SUBSCRIBE or MONITOR.
func (s *Session) Receive(ctx context.Context) (node.Reply, error) {
	reply, err := s.links[s.at.Port].Receive(ctx)
	if err != nil {
		s.drop(s.at.Port)
		return reply, cmp.Or(context.Cause(ctx), fmt.Errorf("%d closed the connection", s.at.Port))
	}
	return reply, nil
}
