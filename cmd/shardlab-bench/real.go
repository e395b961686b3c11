package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
)

// realSide runs a process for each node, with the settings of create-cluster and
// no delay before a diskless sync.
type realSide struct{ server string }

// defaultServer is Valkey 9.1 where .ci/run installs it, or else the one on the PATH.
func defaultServer() string {
	if path, err := exec.LookPath(filepath.Join(os.Getenv("SHARDLAB_REAL_SERVERS"), "valkey-9.1", "bin", "valkey-server")); err == nil {
		return path
	}
	return "valkey-server"
}

// tool returns a client program that came with a server, or else the one on the PATH.
func tool(server, name string) string {
	path, _ := exec.LookPath(server)
	if beside, err := exec.LookPath(filepath.Join(filepath.Dir(path), name)); err == nil {
		return beside
	}
	return name
}

func (r realSide) launch(ctx context.Context, c *cluster) error {
	saved := c.servers != nil
	c.servers = map[int]*os.Process{}
	create := []string{"--cluster", "create"}
	for _, port := range c.ports {
		p := strconv.Itoa(port)
		server := exec.Command(r.server, "--port", p, "--bind", "127.0.0.1", "--dir", c.dir,
			"--cluster-enabled", "yes", "--cluster-config-file", "nodes-"+p+".conf",
			"--cluster-node-timeout", strconv.FormatInt(c.nodeTimeout.Milliseconds(), 10),
			"--appendonly", "yes", "--appendfilename", "appendonly-"+p+".aof", "--appenddirname", "appendonlydir-"+p,
			"--dbfilename", "dump-"+p+".rdb", "--logfile", p+".log", "--repl-diskless-sync-delay", "0")
		server.SysProcAttr = asDaemon()
		if err := server.Start(); err != nil {
			return err
		}
		c.servers[port], create = server.Process, append(create, address(port))
	}
	if saved {
		return nil
	}
	for _, port := range c.ports {
		if err := await(ctx, func() error { return c.says(ctx, port, "PONG", "PING") }); err != nil {
			return err
		}
	}
	_, err := output(exec.CommandContext(ctx, tool(r.server, "redis-cli"), append(create, "--cluster-replicas", "1", "--cluster-yes")...))
	return err
}

func (realSide) halt(ctx context.Context, c *cluster) (err error) {
	for port, server := range c.servers {
		// A primary would wait ten seconds for a replica that has gone before it.
		if _, refusal := c.do(ctx, port, "SHUTDOWN", "NOW", "FORCE"); refusal != nil {
			_ = server.Signal(syscall.SIGTERM) // in case it was not reached
		}
	}
	for _, server := range c.servers {
		_, waitErr := server.Wait()
		err = errors.Join(err, waitErr)
	}
	clear(c.servers)
	return err
}

func (realSide) processes(_ context.Context, c *cluster) (ids []int, err error) {
	for _, server := range c.servers {
		ids = append(ids, server.Pid)
	}
	return ids, nil
}

func (realSide) crash(_ context.Context, c *cluster, ports ...int) (err error) {
	for _, port := range ports {
		err = errors.Join(err, c.servers[port].Kill())
	}
	return err
}

func (r realSide) reshard(ctx context.Context, _ *cluster, from, to shard, slots int) error {
	_, err := output(exec.CommandContext(ctx, tool(r.server, "redis-cli"), "--cluster", "reshard", address(from.primary),
		"--cluster-from", from.id, "--cluster-to", to.id, "--cluster-slots", fmt.Sprint(slots), "--cluster-yes"))
	return err
}
