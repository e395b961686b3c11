package settings

import (
	"cmp"
	"maps"
	"slices"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
)

// Versions say which version of the server each node is.
type Versions struct {
	// As is that of most nodes. It is empty for the default.
	As string `json:"as,omitempty"`
	// NodesAs has the others, by port.
	NodesAs map[int]string `json:"nodes_as,omitempty"`
}

// ParseVersion returns the usual spelling of a version, or a usage error that names the nearest.
func ParseVersion(spelling string) (string, error) {
	cfg, err := node.DefaultConfigAs(spelling)
	if err != nil {
		return "", &failure.UsageError{Message: err.Error()}
	}
	return cfg.As(), nil
}

// VersionsOf sums up the version of each port.
func VersionsOf(byPort map[int]string) Versions {
	counts, usual := map[string]int{}, ""
	for _, port := range slices.Sorted(maps.Keys(byPort)) {
		if counts[byPort[port]]++; counts[byPort[port]] > counts[usual] {
			usual = byPort[port]
		}
	}
	v := only(usual)
	v.NodesAs = maps.Clone(byPort)
	maps.DeleteFunc(v.NodesAs, func(_ int, version string) bool { return version == usual })
	return v
}

func only(version string) Versions {
	if version == node.DefaultConfig().As() {
		return Versions{}
	}
	return Versions{As: version}
}

// VersionOf returns the version of the node on a port, or that of most nodes if there is none.
func (v Versions) VersionOf(port int) string { return cmp.Or(v.NodesAs[port], v.Usual()) }

// Usual returns the version of most nodes.
func (v Versions) Usual() string { return cmp.Or(v.As, node.DefaultConfig().As()) }

// hasVersions reports whether any node is not the default.
func (v Versions) hasVersions() bool { return v.As != "" || len(v.NodesAs) > 0 }

func (v Versions) checkVersions() error {
	for _, version := range append(slices.Collect(maps.Values(v.NodesAs)), v.Usual()) {
		if _, err := ParseVersion(version); err != nil {
			return err
		}
	}
	return nil
}

func (s Settings) allAs(version string) Settings {
	s.Versions = only(version)
	return s
}

// updateVersions makes every node the version that was asked for, if one was.
func (s *Settings) updateVersions(o *Options) {
	if o.As == nil {
		return
	}
	version, _ := ParseVersion(*o.As) // It has been checked.
	if len(s.Ports) > 0 && (version != s.Usual() || len(s.NodesAs) > 0) {
		o.Notify("the saved cluster was " + s.Usual() + ", and every node now starts as " + version)
	}
	s.Versions = only(version)
}
