package settings

import (
	"net/netip"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/certs"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/folder"
)

// startingDirectives are those that a node has unless the user changes them.
func (s Settings) startingDirectives() []Directive {
	list := []Directive{
		{"cluster-enabled", "yes"},
		{"enable-protected-configs", "yes"},
		{"enable-debug-command", "yes"},
	}
	if s.Pace != PaceReal {
		list = append(list, Directive{"repl-diskless-sync-delay", "0"}) // That is what nodes do at this pace.
	}
	// These are create-cluster's. A folder's file was written against a server's own defaults.
	if !s.Folders {
		list = append(list, Directive{"cluster-node-timeout", strconv.FormatInt(defaultNodeTimeout.Milliseconds(), 10)}, Directive{"appendonly", "yes"})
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
		"cluster-announce-client-port", "cluster-announce-client-tls-port",
	}
}

// resolve lays the sources of directives over each other: a node's folder, if it
// has one, the file that all nodes load, single directives, and the options.
func (s Settings) resolve(dir string, own *folder.Folder) (u Setup, notices []string, err error) {
	base, err := node.DefaultConfigAs(s.Usual())
	if err != nil {
		return u, nil, err
	}
	if err := setAll(&base, s.startingDirectives()); err != nil {
		return u, nil, err
	}
	u.Config = base
	cfg := &u.Config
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
		return u, nil, &failure.UsageError{Message: err.Error()}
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
		return u, nil, &failure.UsageError{Message: err.Error()}
	}
	if !s.BindIP().IsLoopback() && get(*cfg, "requirepass") == "" && s.Login.Password == "" && get(*cfg, "protected-mode") == "yes" {
		return u, nil, failure.Usagef("binding %s lets other machines in: give a password, or set protected-mode=no", s.Bind)
	}
	return u, notices, nil
}

// loadFolder reads a folder's file, less the reserved directives that reach its node by way of its setup.
func (s Settings) loadFolder(cfg *node.Config, f folder.Folder) (notices []string, err error) {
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
func (s Settings) optionDirectives(cfg node.Config) []Directive {
	var list []Directive
	if s.NodeTimeoutMillis != 0 {
		list = append(list, Directive{"cluster-node-timeout", strconv.FormatInt(s.NodeTimeoutMillis, 10)})
	}
	list = append(list, passwordDirectives(s.Password, cfg)...)
	// The bus stays on loopback, so cluster-announce-ip, which nodes dial too, will not do.
	switch ip, err := netip.ParseAddr(s.ClientHost()); {
	case s.Announce == "" && ip.IsLoopback():
	case err != nil, !cfg.Has("cluster-announce-client-ipv4"): // Redis takes an IPv4 address for a host name.
		list = append(list, Directive{"cluster-announce-hostname", s.ClientHost()}, Directive{"cluster-preferred-endpoint-type", "hostname"})
	case ip.Is4():
		list = append(list, Directive{"cluster-announce-client-ipv4", ip.String()})
	default:
		list = append(list, Directive{"cluster-announce-client-ipv6", ip.String()})
	}
	return list
}

// ClientHost returns the host at which clients reach the nodes.
func (s Settings) ClientHost() string {
	switch ip := s.BindIP(); {
	case s.Announce != "":
		return s.Announce
	case ip.IsUnspecified():
		return "127.0.0.1"
	default:
		return ip.String()
	}
}

func setAll(cfg *node.Config, lists ...[]Directive) error {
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

// tlsDirectives turn TLS on everywhere. Clients need no certificate, unless the user says so.
func tlsDirectives() []Directive {
	return append([]Directive{
		{"tls-cluster", "yes"},
		{"tls-replication", "yes"},
		{"tls-auth-clients", "no"},
	}, certificateDirectives("")...)
}

func certificateDirectives(dir string) []Directive {
	return []Directive{
		{"tls-ca-cert-file", filepath.Join(dir, certs.CAFile)},
		{"tls-cert-file", filepath.Join(dir, certs.CertFile)},
		{"tls-key-file", filepath.Join(dir, certs.KeyFile)},
	}
}
