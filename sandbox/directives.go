package sandbox

import (
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/folder"
)

// startingDirectives are those that a node has unless the user changes them.
func (s settings) startingDirectives() []directive {
	list := []directive{
		{"cluster-enabled", "yes"},
		{"enable-protected-configs", "yes"},
		{"enable-debug-command", "yes"},
		{"repl-diskless-sync-delay", "0"}, // It spares a new replica a wait of five seconds.
	}
	// These are create-cluster's. A folder's file was written against a server's own defaults.
	if !s.Folders {
		list = append(list, directive{"cluster-node-timeout", strconv.FormatInt(defaultNodeTimeout.Milliseconds(), 10)}, directive{"appendonly", "yes"})
	}
	if s.TLS {
		list = append(list, tlsDirectives()...)
	}
	return list
}

// reservedDirectives differ from node to node, or would take a node out of the sandbox's hands.
func reservedDirectives() []string {
	return []string{
		"port", "tls-port", "bind", "unixsocket", "daemonize", "pidfile", "logfile", "replicaof",
		"dir", "dbfilename", "appendfilename", "appenddirname",
		"cluster-enabled", "cluster-config-file", "cluster-port",
		"tls-cluster", "tls-replication", "tls-ca-cert-file", "tls-cert-file", "tls-key-file",
		"cluster-announce-port", "cluster-announce-tls-port", "cluster-announce-bus-port",
	}
}

// resolve lays the sources of directives over each other: a node's folder, if it
// has one, the file that all nodes load, single directives, and the options.
func (s settings) resolve(dir string, own *folder.Folder) (u setup, notices []string, err error) {
	base := node.DefaultConfig()
	if err := setAll(&base, s.startingDirectives()); err != nil {
		return u, nil, err
	}
	u.config = base
	cfg := &u.config
	if own != nil {
		if notices, err = s.loadFolder(cfg, *own); err != nil {
			return u, nil, err
		}
	}
	if s.ConfigFile != nil {
		more, err := s.ConfigFile.load(cfg)
		if err != nil {
			return u, nil, err
		}
		notices = append(notices, more...)
	}
	if err := setAll(cfg, s.Directives); err != nil {
		return u, nil, &UsageError{Message: err.Error()}
	}
	if s.ConfigFile != nil {
		if u.sharedUsers, err = s.ConfigFile.findInputs(cfg, dir); err != nil {
			return u, nil, err
		}
	}
	ignored, err := restore(cfg, base, reservedDirectives())
	if err != nil {
		return u, nil, err
	}
	if len(ignored) > 0 {
		notices = append(notices, "the sandbox sets these for itself, so their values are ignored: "+strings.Join(ignored, ", "))
	}
	if err := setAll(cfg, s.optionDirectives(*cfg)); err != nil {
		return u, nil, &UsageError{Message: err.Error()}
	}
	if !s.bindIP().IsLoopback() && get(*cfg, "requirepass") == "" && s.Login.Password == "" && get(*cfg, "protected-mode") == "yes" {
		return u, nil, usageErrorf("binding %s lets other machines in: give a password, or set protected-mode=no", s.Bind)
	}
	return u, notices, nil
}

// loadFolder reads a folder's file, less the reserved directives that reach its node by way of its setup.
func (s settings) loadFolder(cfg *node.Config, f folder.Folder) (notices []string, err error) {
	before := *cfg
	if notices, err = f.Load(cfg); err != nil {
		return nil, err
	}
	heeded := []string{"port", "cluster-port", "dir", "cluster-config-file", "dbfilename", "appendfilename", "appenddirname"}
	if f.TLS {
		heeded = append(heeded, "tls-port")
	}
	if f.Bind == s.Bind {
		heeded = append(heeded, "bind")
	}
	_, err = restore(cfg, before, heeded)
	return notices, err
}

// restore undoes the changes to some directives, and names those that had any.
func restore(cfg *node.Config, base node.Config, names []string) (changed []string, err error) {
	for _, name := range names {
		value := get(base, name)
		if get(*cfg, name) == value {
			continue
		}
		if name == "replicaof" {
			value = "no one"
		}
		if err := cfg.Set(name, value); err != nil {
			return nil, err
		}
		changed = append(changed, name)
	}
	return changed, nil
}

// optionDirectives spells out the options, which beat the user's directives in cfg.
func (s settings) optionDirectives(cfg node.Config) []directive {
	var list []directive
	if s.NodeTimeoutMillis != 0 {
		list = append(list, directive{"cluster-node-timeout", strconv.FormatInt(s.NodeTimeoutMillis, 10)})
	}
	list = append(list, passwordDirectives(s.Password, cfg)...)
	// The bus stays on loopback, so cluster-announce-ip, which nodes dial too, will not do.
	switch ip, err := netip.ParseAddr(s.clientHost()); {
	case err != nil:
		list = append(list, directive{"cluster-announce-hostname", s.Announce}, directive{"cluster-preferred-endpoint-type", "hostname"})
	case ip == s.bindIP() && ip.IsLoopback(), s.Announce == "" && ip.IsLoopback():
	case ip.Is4():
		list = append(list, directive{"cluster-announce-client-ipv4", ip.String()})
	default:
		list = append(list, directive{"cluster-announce-client-ipv6", ip.String()})
	}
	return list
}

// clientHost returns the host at which clients reach the nodes.
func (s settings) clientHost() string {
	switch ip := s.bindIP(); {
	case s.Announce != "":
		return s.Announce
	case ip.IsUnspecified():
		return "127.0.0.1"
	default:
		return ip.String()
	}
}

func setAll(cfg *node.Config, lists ...[]directive) error {
	for _, d := range slices.Concat(lists...) {
		if err := cfg.Set(d.Name, d.Value); err != nil {
			return err
		}
	}
	return nil
}

func get(cfg node.Config, name string) string {
	value, _ := cfg.Get(name)
	return value
}

func (s *Sandbox) nodeTimeout() time.Duration {
	millis, _ := strconv.ParseInt(get(s.config, "cluster-node-timeout"), 10, 64)
	return time.Duration(millis) * time.Millisecond
}
