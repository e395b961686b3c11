package fleet

import (
	"errors"
	"fmt"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/settings"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

// current returns the node's setup for the version that it is now.
func (m *member) current() settings.Setup {
	if recast := m.recast.Load(); recast != nil {
		return *recast
	}
	return m.setup
}

func (f *Fleet) versions() settings.Versions {
	byPort := map[int]string{}
	for _, m := range f.all() {
		byPort[m.port] = m.current().Config.As()
	}
	return settings.VersionsOf(byPort)
}

// UsualConfig returns the directives of a node with the version that most have.
func (f *Fleet) UsualConfig() node.Config {
	usual := f.versions().Usual()
	for _, m := range f.all() {
		if cfg := m.current().Config; cfg.As() == usual {
			return cfg
		}
	}
	return f.Blueprint.Common().Config
}

// CheckVersion returns why a node's directives do not suit a version, or nil.
func (f *Fleet) CheckVersion(port int, version string) error {
	m := f.member(port)
	if m == nil {
		return errRemoved(port)
	}
	own, err := m.overrides()
	if err != nil {
		return err
	}
	setup, err := f.Blueprint.OfAs(port, version)
	if err == nil {
		_, err = own.Over(setup.Config)
	}
	if err != nil {
		return fmt.Errorf("%d cannot be %s: %w", port, version, err)
	}
	return nil
}

// LaunchAs is Launch as another version, which is remembered. A node that cannot
// start as that stays down, and remains the version that it was.
func (f *Fleet) LaunchAs(ports []int, version string) error {
	f.reshaping.Lock()
	defer f.reshaping.Unlock()
	before := map[*member]*settings.Setup{}
	for _, port := range ports {
		setup, err := f.Blueprint.OfAs(port, version)
		if m := f.member(port); m != nil && err == nil { // CheckVersion has passed it.
			before[m] = m.recast.Swap(&setup)
		}
	}
	err := f.Launch(ports)
	for _, m := range f.all() {
		if was, recast := before[m]; recast && err != nil && m.process.Load().state() == status.Down {
			m.recast.Store(was)
			err = fmt.Errorf("%w; revive %d brings it back as %s", err, m.port, m.current().Config.As())
		}
	}
	return errors.Join(err, f.saveShape())
}
