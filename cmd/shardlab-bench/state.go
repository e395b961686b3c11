package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"

	"github.com/shardlab/shardlab/sandbox"
)

// keysBeforeReset is about what one test leaves behind.
const keysBeforeReset = 1000

func measureReset(ctx context.Context, b *bench, s side) ([]figure, error) {
	var byVerb, inTest time.Duration
	var err error
	if lab, ours := s.(labSide); ours {
		err = b.withCluster(ctx, s, smallCluster, func(c *cluster) (err error) {
			byVerb, err = b.timeResets(ctx, c, func() error {
				_, err := lab.verb(ctx, c, "reset")
				return err
			})
			return err
		})
		if err == nil {
			err = inProcess(ctx, func(s *sandbox.Sandbox, c *cluster) (err error) {
				inTest, err = b.timeResets(ctx, c, func() error { return s.Reset(ctx) })
				return err
			})
		}
	} else { // Real servers have no way back but a new cluster.
		byVerb, err = b.timeStarts(ctx, s)
		inTest = byVerb
	}
	return []figure{timeFigure("6 nodes, `reset` to ready", byVerb), timeFigure("6 nodes, `Sandbox.Reset`", inTest)}, err
}

func (b *bench) timeResets(ctx context.Context, c *cluster, reset func() error) (time.Duration, error) {
	return medianOf(b.runs, func() (time.Duration, error) {
		shards, err := c.shards(ctx, c.ports[0])
		if err == nil {
			err = c.fill(ctx, shards, keysBeforeReset)
		}
		if c.disconnect(); err != nil {
			return 0, err
		}
		took, err := timed(func() error { return errors.Join(reset(), c.awaitReady(ctx)) })
		if err == nil {
			err = c.holds(ctx, 0)
		}
		return took, err
	})
}

// holds returns an error unless the nodes have that many keys between them, replicas included.
func (c *cluster) holds(ctx context.Context, want int) error {
	var keys int64
	for _, port := range c.ports {
		size, err := c.do(ctx, port, "DBSIZE")
		if err != nil {
			return err
		}
		keys += size.Int
	}
	// The check for ready leaves a key on each node.
	if keys < int64(want) || keys > int64(want+len(c.ports)) {
		return fmt.Errorf("the nodes have %d keys, not %d", keys, want)
	}
	return nil
}

// measureImport gives both sides the same file of RESP. The real side is one server with an
// AOF and no replica, where shardlab checks the file first, and has three replicas take it too.
func measureImport(ctx context.Context, b *bench, s side) ([]figure, error) {
	dir, err := os.MkdirTemp("", "shardlab-bench-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "keys.resp")
	if err := writeSets(path, b.keys); err != nil {
		return nil, err
	}
	nodes, copies := 1, 1
	load := func(c *cluster) error { return pipe(ctx, tool(b.server, "redis-cli"), c.ports[0], path) }
	switch side := s.(type) {
	case labSide:
		nodes, copies = smallCluster, 2
		load = func(c *cluster) error {
			_, err := side.verb(ctx, c, "import", path)
			return err
		}
	case realSide:
		s = loneSide{side}
	}
	var cpu []time.Duration
	took, err := medianOf(b.runs, func() (took time.Duration, err error) {
		err = b.withCluster(ctx, s, nodes, func(c *cluster) error {
			used, err := c.during(ctx, func() (err error) {
				took, err = timed(func() error { return load(c) })
				return err
			})
			if cpu = append(cpu, used.cpu); err != nil {
				return err
			}
			return c.holds(ctx, copies*b.keys)
		})
		return took, err
	})
	if err != nil {
		return nil, err
	}
	name := fmt.Sprintf("%d keys, `import`", b.keys)
	return []figure{timeFigure(name, took), timeFigure(name+", the servers' CPU", median(cpu))}, nil
}

func writeSets(path string, keys int) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	text := bufio.NewWriter(file)
	for n := range keys {
		key, value := "key:"+strconv.Itoa(n), "value:"+strconv.Itoa(n)
		fmt.Fprintf(text, "*3\r\n$3\r\nSET\r\n$%d\r\n%s\r\n$%d\r\n%s\r\n", len(key), key, len(value), value)
	}
	return errors.Join(text.Flush(), file.Close())
}

func pipe(ctx context.Context, client string, port int, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	cmd := exec.CommandContext(ctx, client, "-p", strconv.Itoa(port), "--pipe")
	cmd.Stdin = file
	_, err = output(cmd)
	return err
}

// loneSide is one real server that is in no cluster.
type loneSide struct{ realSide }

func (l loneSide) launch(ctx context.Context, c *cluster) error {
	port := c.ports[0]
	server := exec.Command(l.server, "--port", strconv.Itoa(port), "--bind", "127.0.0.1", "--dir", c.dir, "--appendonly", "yes", "--logfile", "log")
	server.SysProcAttr = asDaemon()
	if err := server.Start(); err != nil {
		return err
	}
	c.servers = map[int]*os.Process{port: server.Process}
	return await(ctx, func() error { return c.says(ctx, port, "PONG", "PING") })
}
