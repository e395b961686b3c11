package sandbox

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"strings"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/sandbox/internal/certs"
	"github.com/shardlab/shardlab/sandbox/internal/export"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/network"
)

// Export writes out/PORT/valkey.conf for each node, with its nodes.conf and its
// data beside it. Once the sandbox has stopped, a Valkey or Redis server that is
// started in that folder on that file becomes that node. The directory must be
// new or empty.
func (s *Sandbox) Export(ctx context.Context, out string) error {
	out, err := filepath.Abs(out)
	if err != nil {
		return err
	}
	if err := export.CheckTarget(out); err != nil {
		return err
	}
	members := s.allMembers()
	nodes := make([]export.Node, len(members))
	defer closeAll(nodes)
	for i, m := range members {
		cfg, err := s.flush(ctx, m)
		if err != nil {
			return err
		}
		nodes[i].BusPort = network.Place{Port: m.port}.Bus()
		if nodes[i].Extra, err = s.settings.exportedFiles(cfg, m.port, s.certificates); err != nil {
			return err
		}
	}
	if err := captureTogether(members, nodes); err != nil {
		return err
	}
	if err := export.Write(out, nodes); err != nil {
		return err
	}
	say(ctx, "exported %s to %s; stop the sandbox, and in each folder run: valkey-server %s", plural(len(nodes), "node"), out, export.ConfigFile)
	return nil
}

// flush gets all of a node's data onto its disk, and returns directives that load it.
func (s *Sandbox) flush(ctx context.Context, m *member) (node.Config, error) {
	own, err := m.overrides()
	if err != nil {
		return s.config, err
	}
	cfg, err := own.over(s.config)
	if err != nil || m.state() != Running {
		return cfg, err
	}
	var has func(field string) bool
	err = s.waitFor(ctx, func() error {
		info, err := s.do(ctx, m, "INFO", "persistence")
		has = func(field string) bool { return strings.Contains(info.Text, field) }
		switch {
		case err != nil:
			return hopeless{err}
		case has("aof_last_write_status:err"):
			return hopeless{fmt.Errorf("%d cannot write its AOF, which so lacks data: see its log", m.port)}
		case has("rdb_bgsave_in_progress:1"), has("aof_rewrite_in_progress:1"), has("aof_rewrite_scheduled:1"):
			return fmt.Errorf("%d is saving its data", m.port)
		}
		return nil
	})
	if err != nil {
		return cfg, err
	}
	if has("aof_enabled:1") {
		return cfg, cfg.Set("appendonly", "yes")
	}
	if _, err := s.do(ctx, m, "SAVE"); err != nil {
		return cfg, err
	}
	return cfg, cfg.Set("appendonly", "no")
}

// captureTogether holds every node still while it opens their files, so that a
// key on its way from one to another is not missed at both.
func captureTogether(members []*member, nodes []export.Node) error {
	for _, m := range members {
		m.life.Lock()
		defer m.life.Unlock()
		if p := m.process.Load(); p.state() == Running {
			p.node.Pause()
			defer p.node.Resume()
		}
	}
	for i, m := range members {
		if err := nodes[i].Capture(m.disk, m.port); err != nil {
			return err
		}
	}
	return nil
}

// Export is [Sandbox.Export] for the stopped sandbox in a directory.
func Export(dir, out string) error {
	saved, err := savedSandbox(dir)
	if err != nil {
		return err
	}
	h, err := home.Lock(dir)
	if err != nil {
		return explainLock(dir, err)
	}
	defer h.Unlock()
	shared, _, err := saved.sharedConfig()
	if err != nil {
		return err
	}
	certificates, err := readCertificates(h.Dir)
	if err != nil && saved.TLS {
		return err
	}
	nodes := make([]export.Node, len(saved.Ports))
	defer closeAll(nodes)
	for i, port := range saved.Ports {
		own, err := readOverrides(h.Dir, port)
		if err != nil {
			return err
		}
		cfg, err := own.over(shared)
		if err != nil {
			return err
		}
		nodes[i].BusPort = network.Place{Port: port}.Bus()
		if nodes[i].Extra, err = saved.exportedFiles(cfg, port, certificates); err != nil {
			return err
		}
		if err := nodes[i].Capture(host.Dir(h.Dir), port); err != nil {
			return err
		}
	}
	return export.Write(out, nodes)
}

func closeAll(nodes []export.Node) {
	for i := range nodes {
		nodes[i].Close()
	}
}

// exportedFiles returns what a real server needs beside a node's own files.
func (s settings) exportedFiles(shared node.Config, port int, certificates certs.Bundle) (map[string][]byte, error) {
	// Nodes know each other by a loopback address, and a server dials from its first.
	ip := s.bindIP()
	bind := ip.String()
	switch {
	case bind == "127.0.0.1":
		bind += " -::1"
	case !ip.IsLoopback() && bind != "0.0.0.0":
		bind = "127.0.0.1 " + bind
	}
	cfg, err := s.nodeConfig(shared, port, network.Place{Port: port}.Bus(), bind)
	if err == nil {
		err = cfg.Set("cluster-config-file", export.TableFile)
	}
	files := map[string][]byte{export.ConfigFile: export.PortableConfig(cfg.Text())}
	maps.Copy(files, certificates)
	return files, err
}
