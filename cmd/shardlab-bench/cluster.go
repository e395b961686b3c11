package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node"
)

const (
	smallCluster  = 6
	busPortOffset = 10000
)

// side is a way to run a cluster, with AOF on and a replica for each primary.
type side interface {
	// launch starts the nodes, and forms them unless they are a saved cluster.
	launch(ctx context.Context, c *cluster) error
	// halt stops the nodes cleanly.
	halt(ctx context.Context, c *cluster) error
	// processes returns the IDs of those that run the nodes.
	processes(ctx context.Context, c *cluster) ([]int, error)
	crash(ctx context.Context, c *cluster, ports ...int) error
	reshard(ctx context.Context, c *cluster, from, to shard, slots int) error
}

// cluster is one that is being measured.
type cluster struct {
	side        side
	dir         string
	ports       []int
	nodeTimeout time.Duration
	// took is the time from nothing to ready.
	took time.Duration

	clients map[int]*node.Client
	crashed map[int]bool
	servers map[int]*os.Process // of the real side
}

// withCluster runs an experiment on a new cluster that is ready.
func (b *bench) withCluster(ctx context.Context, s side, nodes int, experiment func(*cluster) error) (err error) {
	c := &cluster{side: s, nodeTimeout: b.nodeTimeout, clients: map[int]*node.Client{}, crashed: map[int]bool{}}
	if c.ports, err = freePorts(nodes); err != nil {
		return err
	}
	if c.dir, err = os.MkdirTemp("", "shardlab-bench-"); err != nil {
		return err
	}
	defer os.RemoveAll(c.dir)
	defer func() { err = errors.Join(err, c.stop(context.WithoutCancel(ctx))) }()
	if err := c.start(ctx); err != nil {
		return err
	}
	return experiment(c)
}

func (c *cluster) start(ctx context.Context) (err error) {
	c.took, err = timed(func() error {
		_, alone := c.side.(loneSide)
		if err := c.side.launch(ctx, c); err != nil || alone {
			return err
		}
		return c.awaitReady(ctx)
	})
	return err
}

func (c *cluster) stop(ctx context.Context) error {
	c.disconnect()
	return c.side.halt(ctx, c)
}

func (c *cluster) disconnect() {
	for _, client := range c.clients {
		_ = client.Close()
	}
	clear(c.clients)
}

func (c *cluster) crash(ctx context.Context, ports ...int) error {
	for _, port := range ports {
		c.crashed[port] = true
	}
	return c.side.crash(ctx, c, ports...)
}

// pipeline sends commands to a node over TCP. An error reply is an error.
func (c *cluster) pipeline(ctx context.Context, port int, commands ...[]string) ([]node.Reply, error) {
	if c.clients[port] == nil {
		client, err := dial(ctx, port)
		if err != nil {
			return nil, err
		}
		c.clients[port] = client
	}
	replies, err := c.clients[port].Pipeline(ctx, commands)
	if err != nil {
		delete(c.clients, port)
		return nil, fmt.Errorf("%d: %w", port, err)
	}
	for i, reply := range replies {
		if err := reply.Err(); err != nil {
			return nil, fmt.Errorf("%s on %d: %w", commands[i][0], port, err)
		}
	}
	return replies, nil
}

func (c *cluster) do(ctx context.Context, port int, args ...string) (node.Reply, error) {
	replies, err := c.pipeline(ctx, port, args)
	if err != nil {
		return node.Reply{}, err
	}
	return replies[0], nil
}

// says returns an error unless a node's answer to a command has some text in it.
func (c *cluster) says(ctx context.Context, port int, text string, args ...string) error {
	reply, err := c.do(ctx, port, args...)
	if err == nil && !strings.Contains(reply.Text, text) {
		err = fmt.Errorf("%d does not say %s", port, text)
	}
	return err
}

func dial(ctx context.Context, port int) (*node.Client, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", address(port))
	if err != nil {
		return nil, err
	}
	return node.NewClient(conn), nil
}

func address(port int) string { return net.JoinHostPort("127.0.0.1", strconv.Itoa(port)) }

// freePorts finds a run whose bus ports are free too, and lie below those that
// the system gives to outgoing connections.
func freePorts(count int) ([]int, error) {
	const lowest, highest, tries = 10_000, 20_000, 100
	for range tries {
		var ports []int
		for port := lowest + rand.IntN(max(highest-lowest-count, 1)); len(ports) < count && isFree(port) && isFree(port+busPortOffset); port++ {
			ports = append(ports, port)
		}
		if len(ports) == count {
			return ports, nil
		}
	}
	return nil, fmt.Errorf("found no run of %d free ports", count)
}

func isFree(port int) bool {
	listener, err := net.Listen("tcp", address(port))
	return err == nil && listener.Close() == nil
}

func timed(f func() error) (time.Duration, error) {
	began := time.Now()
	err := f()
	return time.Since(began), err
}
