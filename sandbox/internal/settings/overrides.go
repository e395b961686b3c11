package settings

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/home"
)

// Overrides are the directives that CONFIG REWRITE has saved for one node, by name.
type Overrides map[string]override

type override struct {
	Value string `json:"value"`
	// Replaces is the value that all nodes shared. The override lapses if the
	// sandbox is started with another, as that is the later wish.
	Replaces string `json:"replaces"`
}

// Over returns the shared directives with the overrides applied.
func (o Overrides) Over(shared node.Config) (node.Config, error) {
	var list []Directive
	for name, own := range o {
		if get(shared, name) == own.Replaces {
			list = append(list, Directive{name, own.Value})
		}
	}
	err := setAll(&shared, list)
	return shared, err
}

// ReadOverrides returns those that are saved for the node with a port, if any.
func ReadOverrides(dir string, port int) (Overrides, error) {
	saved, err := home.Read[Overrides](dir, home.FilesOf(port).Directives)
	if errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	return saved, err
}

// With returns the overrides of a node that has changed some directives since it started with o.
func (o Overrides) With(changed map[string]string, shared node.Config) (Overrides, error) {
	next := Overrides{}
	maps.Copy(next, o)
	for name, value := range changed {
		if slices.Contains(reservedDirectives(), name) {
			return nil, fmt.Errorf("the sandbox sets %s for itself", name)
		}
		next[name] = override{Value: value, Replaces: get(shared, name)}
	}
	return next, nil
}

// Unreserved returns changes of directives, less those that the sandbox sets for itself.
func Unreserved(changed map[string]string) map[string]string {
	kept := maps.Clone(changed)
	maps.DeleteFunc(kept, func(name, _ string) bool { return slices.Contains(reservedDirectives(), name) })
	return kept
}
