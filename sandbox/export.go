package sandbox

import (
	"context"
	"fmt"
	"maps"
	"net/netip"
	"path/filepath"
	"strings"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/sandbox/internal/certs"
	"github.com/shardlab/shardlab/sandbox/internal/export"
	"github.com/shardlab/shardlab/sandbox/internal/home"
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
		nodes[i].BusPort = m.setup.place.Bus()
		if nodes[i].Extra, err = s.settings.exportedFiles(m.setup, cfg, m.disk, s.certificates); err != nil {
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
		return m.setup.config, err
	}
	cfg, err := own.over(m.setup.config)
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
		if err := nodes[i].Capture(m.disk, m.port, m.setup.files); err != nil {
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
	blueprint, _, err := newBlueprint(saved, h.Dir)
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
		u, err := blueprint.of(port)
		if err != nil {
			return err
		}
		cfg, err := own.over(u.config)
		if err != nil {
			return err
		}
		nodes[i].BusPort = u.place.Bus()
		if nodes[i].Extra, err = saved.exportedFiles(u, cfg, u.diskIn(h.Dir), certificates); err != nil {
			return err
		}
		if err := nodes[i].Capture(u.diskIn(h.Dir), port, u.files); err != nil {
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
func (s settings) exportedFiles(u setup, cfg node.Config, disk host.Disk, certificates certs.Bundle) (map[string][]byte, error) {
	err := setAll(&cfg, u.ownDirectives(s.TLS, u.place.Bus()), exportedBind(s.bindIP()), []directive{{"cluster-config-file", export.TableFile}})
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	maps.Copy(files, certificates)
	if name := get(cfg, "aclfile"); name != "" {
		if files[export.UsersFile], err = export.ReadFile(disk, name); err != nil {
			return nil, err
		}
		err = cfg.Set("aclfile", export.UsersFile)
	}
	files[export.ConfigFile] = export.PortableConfig(cfg.Text())
	return files, err
}

// exportedBind has a server listen on, and dial from, the loopback address by which the others know it.
func exportedBind(ip netip.Addr) []directive {
	switch bind := ip.String(); {
	case bind == "127.0.0.1":
		return []directive{{"bind", bind + " -::1"}}
	case ip.IsLoopback() && ip.Is4():
		return []directive{{"bind", bind}, {"bind-source-addr", bind}}
	case ip.IsLoopback(), bind == "0.0.0.0":
		return []directive{{"bind", bind}}
	default:
		return []directive{{"bind", "127.0.0.1 " + bind}}
	}
}
