package node

import (
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"slices"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/cluster/clusternet"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/process"
)

// listen opens every port, and moves those for clients when CONFIG SET says so.
func (s *server) listen() (err error) {
	ports := &clientPorts{server: s}
	s.engine.OnConfigChange(func(*config.Config) error { return ports.follow() })
	if err := ports.follow(); err != nil {
		return err
	}
	if s.process.Config.ClusterEnabled {
		if s.cluster, err = clusternet.Listen(s.engine); err != nil {
			return err
		}
	}
	return s.listenOnUnixSocket()
}

// clientPorts are the listeners for clients, and the directives that they were opened under.
type clientPorts struct {
	server        *server
	bind          []string
	plain, secure int
	stops         []func()
	reload        *process.Timer
}

func (c *clientPorts) follow() error {
	p, cfg := c.server.process, c.server.process.Config
	if err := p.ConfigureTLS(); err != nil {
		return err
	}
	c.scheduleReload()
	if c.stops != nil && slices.Equal(c.bind, cfg.Bind) && c.plain == cfg.Port && c.secure == cfg.TLSPort {
		return nil
	}
	for _, stop := range c.stops {
		stop()
	}
	c.bind, c.plain, c.secure, c.stops = cfg.Bind, cfg.Port, cfg.TLSPort, nil
	for _, service := range []process.Service{{Port: cfg.Port}, {Port: cfg.TLSPort, TLS: true}} {
		if service.Port == 0 {
			continue
		}
		service.Traffic, service.Accept = host.Clients, c.server.accept
		stop, err := p.Listen(cfg.Bind, service)
		if err != nil {
			return fmt.Errorf("cannot listen for clients on port %d: %w", service.Port, err)
		}
		c.stops = append(c.stops, stop)
	}
	return nil
}

// listenOnUnixSocket goes to the machine itself, as no other node can be at the other end.
func (s *server) listenOnUnixSocket() error {
	cfg := s.process.Config
	path := cfg.UnixSocket
	if path == "" {
		return nil
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(s.process.Disk.Path(), path)
	}
	if left, err := os.Lstat(path); err == nil && left.Mode().Type() == fs.ModeSocket {
		_ = os.Remove(path) // from a server that crashed; if it stays, Listen says so
	}
	listener, err := net.Listen("unix", path)
	if err == nil {
		s.process.Serve(listener, process.Service{Accept: s.accept})
		if cfg.UnixSocketPerm != 0 {
			err = os.Chmod(path, cfg.UnixSocketPerm)
		}
	}
	if err != nil {
		return fmt.Errorf("cannot listen on unixsocket: %w", err)
	}
	return nil
}
