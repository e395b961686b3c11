// Package settings merges what was asked for with what a directory remembers,
// checks it, and works out each node's directives.
package settings

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox/internal/folder"
	"github.com/shardlab/shardlab/sandbox/internal/home"
)

const (
	defaultNodes       = 6
	defaultReplicas    = 1
	defaultPort        = 30001
	defaultNodeTimeout = 2 * time.Second
	// MaxNodes is the specification's own ceiling.
	MaxNodes = 1000
	// maxTCPNodes is the largest cluster that LinksAuto links by TCP. Its mesh
	// takes 2N(N-1) descriptors, which fits macOS's default limit of 256.
	maxTCPNodes = 9
)

// Settings are the options with their gaps filled, as a directory remembers them.
type Settings struct {
	// Ports are the nodes' client ports, in order. They are empty until a new
	// sandbox has reserved its run.
	Ports    []int `json:"ports"`
	Replicas int   `json:"replicas"`
	TLS      bool  `json:"tls,omitempty"`
	// Folders says that each node has a folder, with a configuration file of its own.
	Folders bool `json:"folders,omitempty"`

	Versions

	// NodeTimeoutMillis is 0 unless it was asked for.
	NodeTimeoutMillis int64       `json:"node_timeout_ms,omitempty"`
	Bind              string      `json:"bind"`
	Announce          string      `json:"announce,omitempty"`
	Password          string      `json:"password,omitempty"`
	Login             Login       `json:"login,omitzero"`
	Links             Links       `json:"links"`
	Pace              Pace        `json:"pace,omitempty"`
	Seed              *uint64     `json:"seed,omitempty"`
	ConfigFile        *ConfigFile `json:"config_file,omitempty"`
	Directives        []Directive `json:"directives,omitempty"`
	Places

	// Runs counts the sandbox's starts. Without it a seed would give a node
	// the replication ID of an earlier run, for a different history.
	Runs uint64 `json:"runs"`
}

// Merge returns the settings of a new run: those that the directory remembers, if there is one, and then the options.
func Merge(h *home.Home, o *Options) (s Settings, err error) {
	if s = newSettings(o); h != nil {
		if s, err = loadSettings(h, o); err != nil {
			return s, err
		}
	}
	s.update(o)
	s.updateVersions(o)
	s.Runs++
	return s, nil
}

// Size returns how many nodes the sandbox starts with.
func (s Settings) Size(o *Options) int { return cmp.Or(len(s.Ports), valueOr(o.Nodes, defaultNodes)) }

// LinksInMemory reports whether nodes reach each other through memory.
func (s Settings) LinksInMemory(o *Options) bool {
	return s.Links == LinksMemory || s.Links == LinksAuto && s.Size(o) > maxTCPNodes
}

// RunSeed returns the seed that was asked for, or else a random one.
func (s Settings) RunSeed() uint64 { return valueOr(s.Seed, rand.Uint64()) }

// newSettings returns the settings of a sandbox that remembers nothing.
func newSettings(o *Options) Settings {
	return Settings{
		Replicas: valueOr(o.Replicas, defaultReplicas),
		TLS:      valueOr(o.TLS, false),
		Bind:     "127.0.0.1",
		Places:   Places{Zones: o.Zones},
		Links:    LinksAuto,
	}
}

// loadSettings returns what a directory remembers, if that agrees with the options.
func loadSettings(h *home.Home, o *Options) (Settings, error) {
	saved, err := Read(h.Dir)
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
func adoptedSettings(h *home.Home, o *Options) (s Settings, err error) {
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

// Save stores the settings in the oldest format that can hold them.
func (s Settings) Save(h *home.Home) error {
	if s.hasVersions() {
		return home.WriteAs(h, home.ShapeFile, home.WithVersions, s)
	}
	if s.hasPlaces() {
		return home.WriteAs(h, home.ShapeFile, home.WithPlaces, s)
	}
	if s.Folders {
		return home.WriteAs(h, home.ShapeFile, home.WithFolders, s)
	}
	return home.Write(h, home.ShapeFile, s)
}

// Read returns the settings that are saved in a directory. If none are, the error is fs.ErrNotExist.
func Read(dir string) (Settings, error) {
	saved, err := home.Read[Settings](dir, home.ShapeFile)
	if err != nil {
		return saved, err
	}
	valid := Options{
		Nodes: new(len(saved.Ports)), Replicas: &saved.Replicas, Bind: &saved.Bind, Links: &saved.Links, Pace: new(cmp.Or(saved.Pace, PaceQuick)),
		Endpoint: saved.Endpoint, Zones: saved.Zones,
	}
	if err := saved.checkVersions(); err != nil {
		return saved, fmt.Errorf("%s in %s may be from a newer shardlab: %s", home.ShapeFile, dir, err.Error())
	}
	if err := valid.Check(); err != nil {
		return saved, fmt.Errorf("%s in %s is damaged (%s): mend it or delete it", home.ShapeFile, dir, err.Error())
	}
	return saved, nil
}

func (s Settings) contradiction(o *Options) (has, asked string) {
	switch {
	case o.Nodes != nil && *o.Nodes != len(s.Ports):
		return input.Plural(len(s.Ports), "node"), fmt.Sprint(*o.Nodes)
	case o.Replicas != nil && *o.Replicas != s.Replicas:
		return input.Plural(s.Replicas, "replica") + " for each primary", fmt.Sprint(*o.Replicas)
	case o.Port != nil && *o.Port != 0 && *o.Port != s.Ports[0]:
		return fmt.Sprint("its first node on port ", s.Ports[0]), fmt.Sprint(*o.Port)
	case o.TLS != nil && !s.TLS:
		return "plain TCP", "TLS"
	case o.Zones != nil && len(s.Zones) == 0:
		return "no zones", strings.Join(o.Zones, ",")
	case o.Zones != nil && !slices.Equal(o.Zones, s.Zones):
		return "the zones " + strings.Join(s.Zones, ","), strings.Join(o.Zones, ",")
	}
	return "", ""
}

// update takes the options that are not part of the shape.
func (s *Settings) update(o *Options) {
	if o.NodeTimeout != nil {
		s.NodeTimeoutMillis = o.NodeTimeout.Milliseconds()
	}
	s.Bind = valueOr(o.Bind, s.Bind)
	s.updatePlaces(o)
	s.updateLogin(o)
	s.Links = valueOr(o.Links, s.Links)
	s.Pace = valueOr(o.Pace, s.Pace)
	s.Seed = cmp.Or(o.Seed, s.Seed)
	s.ConfigFile = cmp.Or(o.ConfigFile, s.ConfigFile)
	s.Directives = slices.DeleteFunc(s.Directives, func(old Directive) bool {
		return slices.ContainsFunc(o.Directives, func(d Directive) bool { return d.Name == old.Name })
	})
	s.Directives = append(s.Directives, o.Directives...)
}

// BindIP returns Bind, which has been checked.
func (s Settings) BindIP() netip.Addr {
	ip, _ := parseBind(s.Bind)
	return ip
}
