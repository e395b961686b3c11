package sandbox

import (
	"cmp"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/network"
)

// startingDirectives are create-cluster's, which the user may change. The last
// one spares a new replica a wait of five seconds.
func startingDirectives() []directive {
	return []directive{
		{"cluster-enabled", "yes"},
		{"cluster-node-timeout", strconv.FormatInt(defaultNodeTimeout.Milliseconds(), 10)},
		{"appendonly", "yes"},
		{"enable-protected-configs", "yes"},
		{"enable-debug-command", "yes"},
		{"repl-diskless-sync-delay", "0"},
	}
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

// sharedConfig returns the directives that every node has, and notices about them.
func (s settings) sharedConfig() (cfg node.Config, notices []string, err error) {
	base := node.DefaultConfig()
	starting := startingDirectives()
	if s.TLS {
		starting = append(starting, tlsDirectives()...)
	}
	if err := setAll(&base, starting); err != nil {
		return cfg, nil, err
	}
	cfg = base
	if file := s.ConfigFile; file != nil {
		if notices, err = cfg.Load(file.Name, file.Text); err != nil {
			return cfg, nil, err
		}
	}
	if err := setAll(&cfg, s.Directives); err != nil {
		return cfg, nil, &UsageError{Message: err.Error()}
	}
	ignored, err := restoreReserved(&cfg, base)
	if err != nil {
		return cfg, nil, err
	}
	if len(ignored) > 0 {
		notices = append(notices, "the sandbox sets these for itself, so their values are ignored: "+strings.Join(ignored, ", "))
	}
	if err := setAll(&cfg, s.optionDirectives(cfg)); err != nil {
		return cfg, nil, &UsageError{Message: err.Error()}
	}
	if !s.bindIP().IsLoopback() && get(cfg, "requirepass") == "" && get(cfg, "protected-mode") == "yes" {
		return cfg, nil, usageErrorf("binding %s lets other machines in: give a password, or set protected-mode=no", s.Bind)
	}
	return cfg, notices, nil
}

// restoreReserved undoes the user's changes to reserved directives, and names them.
func restoreReserved(cfg *node.Config, base node.Config) (changed []string, err error) {
	for _, name := range reservedDirectives() {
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
	if password := cmp.Or(s.Password, get(cfg, "requirepass")); password != "" {
		// Redis knows primaryauth only by its old name.
		list = append(list, directive{"requirepass", password}, directive{"masterauth", cmp.Or(s.Password, get(cfg, "masterauth"), password)})
	}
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

// nodeConfig returns one node's directives, but for those of its directory.
func (s settings) nodeConfig(shared node.Config, port, busPort int, bind string) (node.Config, error) {
	files := home.FilesOf(port)
	ports := []directive{{"port", strconv.Itoa(port)}}
	if s.TLS {
		ports = []directive{{"port", "0"}, {"tls-port", strconv.Itoa(port)}}
	}
	if busPort != (network.Place{Port: port}).Bus() {
		ports = append(ports, directive{"cluster-port", strconv.Itoa(busPort)})
	}
	err := setAll(&shared, ports, []directive{
		{"bind", bind},
		{"cluster-config-file", files.Table},
		{"dbfilename", files.Dump},
		{"appendfilename", files.AOF},
		{"appenddirname", files.AOFDir},
	})
	return shared, err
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
