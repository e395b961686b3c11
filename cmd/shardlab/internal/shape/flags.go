// Package shape turns the shape flags, a preset and config.sh into a sandbox's options.
package shape

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/presets"
	"github.com/shardlab/shardlab/sandbox"
)

// VersionVariable names the version of the server, unless a preset or --as does.
const VersionVariable = "SHARDLAB_AS"

// Flags are the flags that say what cluster to make.
type Flags struct {
	// Preset, unless it is nil, beats config.sh and yields to the flags.
	Preset *presets.Preset

	set *pflag.FlagSet

	nodes, replicas, port    int
	nodeTimeout              milliseconds
	bind, announce, password string
	configFile, links, user  string
	pace                     string
	version                  string
	directives               []string
	tls                      bool
	endpoint                 int
	zones, api, token        string
	seed                     uint64
}

// AddFlags declares the shape flags on set. The default port is for help to show.
func AddFlags(set *pflag.FlagSet, defaultPort int) *Flags {
	f := &Flags{set: set, nodeTimeout: milliseconds(2 * time.Second)}
	set.SortFlags = false
	set.StringVar(&f.version, "as", node.Versions()[0], "be this `VERSION` of the server: "+strings.Join(node.Versions(), ", ")+"; also $"+VersionVariable)
	set.IntVar(&f.nodes, "nodes", 6, "`N` nodes, primaries and replicas together")
	set.IntVar(&f.replicas, "replicas", 1, "`N` replicas for each primary")
	set.IntVar(&f.port, "port", defaultPort, "the first node's `PORT`; 0 finds a free run")
	set.Var(&f.nodeTimeout, "node-timeout", "the silence after which a node is suspected; a bare number is milliseconds")
	set.StringVar(&f.bind, "bind", "127.0.0.1", "listen for clients on this `IP`; beyond loopback it needs --password")
	set.StringVar(&f.announce, "announce", "", "the `HOST[:FIRSTPORT]` that redirects and slot maps send clients to")
	set.IntVar(&f.endpoint, "endpoint", 0, "add a `PORT` that always leads to a running node; 0 finds a free one")
	set.StringVar(&f.zones, "zones", "", "spread the nodes over the zones `a,b,c`, each replica away from its primary")
	set.StringVar(&f.api, "api", "", "serve the control API on this `IP:PORT` too; beyond loopback it needs --token")
	set.StringVar(&f.token, "token", "", "the `TOKEN` that callers of --api must give")
	set.StringArrayVar(&f.directives, "set", nil, "set a `directive=value` on every node; repeatable")
	set.StringVar(&f.configFile, "config", "", "load a valkey.conf or redis.conf `FILE` on every node")
	set.StringVar(&f.password, "password", "", "make every node ask for this `PASSWORD`; with --user, it is that user's")
	set.StringVar(&f.user, "user", "", "have clients log in as the ACL user `NAME`, whom the configuration defines")
	set.BoolVar(&f.tls, "tls", false, "use TLS everywhere, under a generated CA")
	set.StringVar(&f.links, "links", string(sandbox.LinksAuto), "connect nodes to each other by `tcp|memory|auto`")
	set.StringVar(&f.pace, "pace", string(sandbox.PaceQuick), "spread news and start syncs at once, or as late as real servers do: `quick|real`")
	set.Uint64Var(&f.seed, "seed", 0, "fix the nodes' IDs and random choices with the number `N`")
	return f
}

// Options returns what config.sh in the working directory asks for, then the
// preset, then a verb's own options, then the flags that were given. The later win.
func (f *Flags) Options(notify func(string), own ...sandbox.Option) ([]sandbox.Option, error) {
	flags, err := f.given()
	if err != nil {
		return nil, err
	}
	initial, chosen, err := f.chooseVersion()
	if err != nil {
		return nil, err
	}
	if chosen {
		flags = append(flags, sandbox.WithVersion(initial.As()))
	}
	config := initial
	if f.configFile != "" {
		text, err := readAtMost(f.configFile, maxConfigSize)
		if err != nil {
			return nil, fmt.Errorf("--config: %w", err)
		}
		if _, err := config.Load(f.configFile, text); err != nil {
			return nil, err
		}
		flags = append(flags, sandbox.WithConfig(f.configFile, text))
	}
	overridden := func(directive string) bool { return f.overrides(directive, config, initial) }
	script, err := scriptOptions(notify, overridden)
	if err != nil {
		return nil, err
	}
	var preset []sandbox.Option
	if f.Preset != nil {
		if preset = f.Preset.OptionsExcept(overridden); f.Preset.HasSteps() {
			notify("this takes only the preset's shape; play takes its steps too")
		}
	}
	return slices.Concat(script, preset, own, flags, []sandbox.Option{sandbox.WithNotices(notify)}), nil
}

// chooseVersion returns the defaults of the version that was asked for, and whether one was.
func (f *Flags) chooseVersion() (defaults node.Config, chosen bool, err error) {
	source, version := "$"+VersionVariable, os.Getenv(VersionVariable)
	switch {
	case f.set.Changed("as"):
		source, version = "--as", f.version
	case f.Preset != nil && f.Preset.Version() != "":
		version = f.Preset.Version()
	case version == "":
		return node.DefaultConfig(), false, nil
	}
	if defaults, err = node.DefaultConfigAs(version); err != nil {
		return defaults, false, &sandbox.UsageError{Message: source + ": " + err.Error()}
	}
	return defaults, true, nil
}

func (f *Flags) given() ([]sandbox.Option, error) {
	var options []sandbox.Option
	for name, option := range map[string]sandbox.Option{
		"nodes":        sandbox.WithNodes(f.nodes),
		"replicas":     sandbox.WithReplicas(f.replicas),
		"port":         sandbox.WithPort(f.port),
		"node-timeout": sandbox.WithNodeTimeout(time.Duration(f.nodeTimeout)),
		"bind":         sandbox.WithBind(f.bind),
		"announce":     sandbox.WithAnnounce(f.announce),
		"endpoint":     sandbox.WithEndpoint(f.endpoint),
		"zones":        sandbox.WithZones(strings.Split(strings.ReplaceAll(f.zones, ", ", ","), ",")...),
		"password":     sandbox.WithPassword(f.password),
		"user":         sandbox.WithUser(f.user),
		"links":        sandbox.WithLinks(sandbox.Links(f.links)),
		"pace":         sandbox.WithPace(sandbox.Pace(f.pace)),
		"seed":         sandbox.WithSeed(f.seed),
	} {
		if f.set.Changed(name) {
			options = append(options, option)
		}
	}
	options = append(options, sandbox.WithAPIAt(f.api, f.token))
	if f.tls {
		options = append(options, sandbox.WithTLS())
	}
	for _, directive := range f.directives {
		name, value, ok := strings.Cut(directive, "=")
		if !ok {
			return nil, &sandbox.UsageError{Message: fmt.Sprintf("--set takes directive=value, as in --set maxmemory=64mb; got %q", directive)}
		}
		options = append(options, sandbox.WithDirective(strings.TrimSpace(name), value))
	}
	return options, nil
}

// overrides reports whether a flag, or the file that --config loaded, has
// something to say on a directive. The sandbox puts directives above both, so
// one from config.sh or a preset has to be held back.
func (f *Flags) overrides(directive string, config, initial node.Config) bool {
	switch directive {
	case "requirepass", "primaryauth", "masterauth":
		if f.set.Changed("password") && f.user == "" {
			return true
		}
	case "cluster-node-timeout":
		if f.set.Changed("node-timeout") {
			return true
		}
	}
	loaded, _ := config.Get(directive)
	before, _ := initial.Get(directive)
	return loaded != before
}

const maxConfigSize = 16 << 20

func readAtMost(name string, limit int) ([]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, int64(limit)+1))
	if len(data) > limit {
		return nil, fmt.Errorf("%s is over %d kB, which is too large for a file of settings", name, limit>>10)
	}
	return data, err
}

// milliseconds is a duration that may also be written as a bare number of
// milliseconds, as cluster-node-timeout is.
type milliseconds time.Duration

func (m *milliseconds) Set(text string) error {
	d, err := time.ParseDuration(text)
	if n, notNumber := strconv.ParseInt(text, 10, 64); notNumber == nil && n > 0 && n <= math.MaxInt32 {
		d, err = time.Duration(n)*time.Millisecond, nil
	}
	if err != nil || d < time.Millisecond {
		return errors.New("want a time such as 2s, or a number of milliseconds")
	}
	*m = milliseconds(d)
	return nil
}

func (m *milliseconds) String() string { return time.Duration(*m).String() }

func (*milliseconds) Type() string { return "duration" }
