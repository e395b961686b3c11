package sandbox

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"net/netip"
	"slices"
	"time"

	"github.com/shardlab/shardlab/sandbox/internal/folder"
	"github.com/shardlab/shardlab/sandbox/internal/home"
)

const (
	defaultNodes       = 6
	defaultReplicas    = 1
	defaultPort        = 30001
	defaultNodeTimeout = 2 * time.Second
	// maxNodes is the specification's own ceiling.
	maxNodes = 1000
	// maxTCPNodes is the largest cluster that LinksAuto links by TCP. Its mesh
	// takes 2N(N-1) descriptors, which fits macOS's default limit of 256.
	maxTCPNodes = 9
)

// settings are the options with their gaps filled, as a directory remembers them.
type settings struct {
	// Ports are the nodes' client ports, in order. They are empty until a new
	// sandbox has reserved its run.
	Ports    []int `json:"ports"`
	Replicas int   `json:"replicas"`
	TLS      bool  `json:"tls,omitempty"`
	// Folders says that each node has a folder, with a configuration file of its own.
	Folders bool `json:"folders,omitempty"`

	// NodeTimeoutMillis is 0 unless it was asked for.
	NodeTimeoutMillis int64       `json:"node_timeout_ms,omitempty"`
	Bind              string      `json:"bind"`
	Announce          string      `json:"announce,omitempty"`
	Password          string      `json:"password,omitempty"`
	Login             login       `json:"login,omitzero"`
	Links             Links       `json:"links"`
	Seed              *uint64     `json:"seed,omitempty"`
	ConfigFile        *configFile `json:"config_file,omitempty"`
	Directives        []directive `json:"directives,omitempty"`

	// Runs counts the sandbox's starts. Without it a seed would give a node
	// the replication ID of an earlier run, for a different history.
	Runs uint64 `json:"runs"`
}

// check reports the first option that no sandbox could have.
func (o *options) check() error {
	switch {
	case o.nodes != nil && (*o.nodes < 1 || *o.nodes > maxNodes):
		return usageErrorf("a sandbox has from 1 to %d nodes, not %d", maxNodes, *o.nodes)
	case o.replicas != nil && (*o.replicas < 0 || *o.replicas >= maxNodes):
		return usageErrorf("a primary has from 0 to %d replicas, not %d", maxNodes-1, *o.replicas)
	case o.port != nil && (*o.port < 0 || *o.port > 65535):
		return usageErrorf("%d is not a port", *o.port)
	case o.nodeTimeout != nil && *o.nodeTimeout < time.Millisecond:
		return usageErrorf("the node timeout must be 1ms or more, not %v", *o.nodeTimeout)
	case o.links != nil && !slices.Contains([]Links{LinksAuto, LinksTCP, LinksMemory}, *o.links):
		return usageErrorf("links are tcp, memory or auto, not %q", *o.links)
	}
	if o.bind != nil {
		if _, err := parseBind(*o.bind); err != nil {
			return usageErrorf("cannot bind %q: give an IP address, such as 127.0.0.1 or 0.0.0.0", *o.bind)
		}
	}
	return nil
}

func parseBind(text string) (netip.Addr, error) {
	if text == "localhost" {
		text = "127.0.0.1"
	}
	ip, err := netip.ParseAddr(text)
	return ip.Unmap(), err
}

// valueOr returns what was given, or else the fallback.
func valueOr[T any](given *T, fallback T) T {
	if given != nil {
		return *given
	}
	return fallback
}

// newSettings returns the settings of a sandbox that remembers nothing.
func newSettings(o *options) settings {
	return settings{
		Replicas: valueOr(o.replicas, defaultReplicas),
		TLS:      valueOr(o.tls, false),
		Bind:     "127.0.0.1",
		Links:    LinksAuto,
	}
}

// loadSettings returns what a directory remembers, if that agrees with the options.
func loadSettings(h *home.Home, o *options) (settings, error) {
	saved, err := readSettings(h.Dir)
	if errors.Is(err, fs.ErrNotExist) {
		saved, err = adoptedSettings(h, o)
	}
	if err != nil || len(saved.Ports) == 0 {
		return saved, err
	}
	if has, asked := saved.contradiction(o); has != "" {
		return saved, fmt.Errorf("the cluster saved in %s has %s, not %s: leave that setting out to resume it, or run clean to start afresh",
			h.Dir, has, asked)
	}
	return saved, nil
}

// adoptedSettings returns the settings of the cluster that real servers have left in a directory, if any.
func adoptedSettings(h *home.Home, o *options) (s settings, err error) {
	s = newSettings(o)
	if s.Ports, err = h.Ports(); err != nil || len(s.Ports) > 0 {
		return s, err
	}
	if s.Ports, err = folder.Ports(h.Dir); err != nil || len(s.Ports) == 0 {
		return s, err
	}
	first, err := folder.Read(h.Dir, s.Ports[0])
	s.Folders, s.TLS = true, first.TLS
	if ip, err := parseBind(first.Bind); err == nil && ip.IsLoopback() {
		s.Bind = ip.String()
	}
	return s, err
}

// save stores the settings in the oldest format that can hold them.
func (s settings) save(h *home.Home) error {
	if s.Folders {
		return home.WriteAs(h, home.ShapeFile, home.WithFolders, s)
	}
	return home.Write(h, home.ShapeFile, s)
}

func readSettings(dir string) (settings, error) {
	saved, err := home.Read[settings](dir, home.ShapeFile)
	if err != nil {
		return saved, err
	}
	valid := options{nodes: new(len(saved.Ports)), replicas: &saved.Replicas, bind: &saved.Bind, links: &saved.Links}
	if err := valid.check(); err != nil {
		return saved, fmt.Errorf("%s in %s is damaged (%s): mend it or delete it", home.ShapeFile, dir, err.Error())
	}
	return saved, nil
}

func (s settings) contradiction(o *options) (has, asked string) {
	switch {
	case o.nodes != nil && *o.nodes != len(s.Ports):
		return plural(len(s.Ports), "node"), fmt.Sprint(*o.nodes)
	case o.replicas != nil && *o.replicas != s.Replicas:
		return plural(s.Replicas, "replica") + " for each primary", fmt.Sprint(*o.replicas)
	case o.port != nil && *o.port != 0 && *o.port != s.Ports[0]:
		return fmt.Sprint("its first node on port ", s.Ports[0]), fmt.Sprint(*o.port)
	case o.tls != nil && !s.TLS:
		return "plain TCP", "TLS"
	}
	return "", ""
}

// update takes the options that are not part of the shape.
func (s *settings) update(o *options) {
	if o.nodeTimeout != nil {
		s.NodeTimeoutMillis = o.nodeTimeout.Milliseconds()
	}
	s.Bind = valueOr(o.bind, s.Bind)
	s.Announce = valueOr(o.announce, s.Announce)
	s.updateLogin(o)
	s.Links = valueOr(o.links, s.Links)
	s.Seed = cmp.Or(o.seed, s.Seed)
	s.ConfigFile = cmp.Or(o.configFile, s.ConfigFile)
	s.Directives = slices.DeleteFunc(s.Directives, func(old directive) bool {
		return slices.ContainsFunc(o.directives, func(d directive) bool { return d.Name == old.Name })
	})
	s.Directives = append(s.Directives, o.directives...)
}

// bindIP returns Bind, which has been checked.
func (s settings) bindIP() netip.Addr {
	ip, _ := parseBind(s.Bind)
	return ip
}
