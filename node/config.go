package node

import (
	"os"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// Config is a node's directives, under the names that valkey.conf gives them.
// It comes from DefaultConfig or ParseArgs: Start refuses any other. It is a
// value: changing a copy leaves the original alone.
type Config struct {
	values      config.Config
	hasDefaults bool
}

// DefaultConfig returns Valkey's defaults.
func DefaultConfig() Config { return Config{values: config.Default(), hasDefaults: true} }

// Versions returns the versions of the server that a node can be, such as
// "redis-7.2". The first is the default.
func Versions() []string { return flavor.All().Names() }

// DefaultConfigAs returns the defaults of one of [Versions], and a node started
// on them is that version. Any letter case, a patch number and a major number
// alone are understood. The error for another names the nearest.
func DefaultConfigAs(version string) (Config, error) {
	f, err := flavor.Parse(version)
	return Config{values: config.DefaultAs(f), hasDefaults: err == nil}, err
}

// As returns which of [Versions] a node with this Config is.
func (c Config) As() string { return c.values.Flavor.String() }

// Version returns the release that a node with this Config answers as, such as "8.0.1".
func (c Config) Version() string { return c.values.Flavor.Release() }

// Has reports whether the Config's version knows a directive by that name.
func (c Config) Has(name string) bool { return c.values.Lookup(name) != nil }

// ParseArgs reads valkey-server's command line, without the program's name: an
// optional file, then "--directive value…", and "-" to read standard input.
// "--as VERSION" may stand anywhere. The notices name the directives that will have no effect.
func ParseArgs(args []string) (cfg Config, notices []string, err error) {
	cfg.values, notices, err = config.ParseArgs(args, os.Stdin)
	cfg.hasDefaults = true
	return cfg, notices, err
}

// Set gives a directive a value, written as CONFIG SET takes it. It also takes
// the directives that a running node would refuse to change.
func (c *Config) Set(name, value string) error { return c.values.Set(name, value) }

// Get returns a directive's value as CONFIG GET shows it, and whether there is
// such a directive.
func (c Config) Get(name string) (string, bool) { return c.values.Get(name) }

// Load reads the text of a valkey.conf over c. The file's name is for errors,
// which give the line, and for finding what it includes. After an error c is
// as it was. The notices name the directives that will have no effect.
func (c *Config) Load(fileName string, text []byte) (notices []string, err error) {
	return c.values.Load(fileName, text)
}

// Text returns a valkey.conf that states whatever differs from the defaults.
func (c Config) Text() []byte {
	text, _ := c.values.Rewrite(nil) // Only an old text can be unreadable.
	return text
}

// delegateConfigRewrite has CONFIG REWRITE go to the Env, if that takes it.
func (s *server) delegateConfigRewrite() {
	if s.env.RewriteConfig == nil {
		return
	}
	s.engine.Hooks.RewriteConfig = func() error { return s.env.RewriteConfig(s.changedDirectives()) }
}

// changedDirectives returns those that have changed since the start.
func (s *server) changedDirectives() map[string]string {
	cfg, changed := s.process.Config, map[string]string{}
	for _, d := range config.Directives() {
		// In a cluster, nodes.conf says whom a replica follows.
		if value := d.Get(cfg); value != d.Get(&s.configAtStart) && (d.Name != "replicaof" || !cfg.ClusterEnabled) {
			changed[cfg.NamesOf(d)[0]] = value
		}
	}
	return changed
}
