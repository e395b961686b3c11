package sandbox

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/home"
)

// overrides are the directives that CONFIG REWRITE has saved for one node, by name.
type overrides map[string]override

type override struct {
	Value string `json:"value"`
	// Replaces is the value that all nodes shared. The override lapses if the
	// sandbox is started with another, as that is the later wish.
	Replaces string `json:"replaces"`
}

// over returns the shared directives with the overrides applied.
func (o overrides) over(shared node.Config) (node.Config, error) {
	var list []directive
	for name, own := range o {
		if get(shared, name) == own.Replaces {
			list = append(list, directive{name, own.Value})
		}
	}
	err := setAll(&shared, list)
	return shared, err
}

func readOverrides(dir string, port int) (overrides, error) {
	saved, err := home.Read[overrides](dir, home.FilesOf(port).Directives)
	if errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	return saved, err
}

func (m *member) overrides() (overrides, error) {
	switch latest := m.rewritten.Load(); {
	case latest != nil:
		return *latest, nil
	case m.sandbox.home == nil:
		return nil, nil
	}
	return readOverrides(m.sandbox.home.Dir, m.port)
}

// rewriteConfig saves what a node has changed since it started with some overrides.
func (m *member) rewriteConfig(atStart overrides, changed map[string]string) error {
	s, next := m.sandbox, overrides{}
	maps.Copy(next, atStart)
	for name, value := range changed {
		if slices.Contains(reservedDirectives(), name) {
			return fmt.Errorf("the sandbox sets %s for itself", name)
		}
		next[name] = override{Value: value, Replaces: get(m.setup.config, name)}
	}
	if s.home != nil {
		if err := home.Write(s.home, home.FilesOf(m.port).Directives, next); err != nil {
			return err
		}
	}
	m.rewritten.Store(&next)
	return nil
}
