package state

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/sandbox/internal/folder"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/settings"
)

// Install is a state on its way into a sandbox's directory. Commit or Undo must follow.
type Install struct {
	home  *home.Home
	state *State
	// shape has the ports that are there now.
	shape settings.Settings
	swap  home.Swap
	// names are the files that the state replaces, or that must go.
	names []string
	// made are the ports whose folders have been made for it.
	made []int
	// Setups are those of the state's nodes.
	Setups []settings.Setup
}

// BeginInstall works out where a state's files go.
func BeginInstall(h *home.Home, shape settings.Settings, blueprint settings.Blueprint, s *State) (*Install, error) {
	swap, err := h.BeginSwap()
	if err != nil {
		return nil, err
	}
	in := &Install{home: h, state: s, shape: shape, swap: swap, names: []string{home.PendingFile}}
	if err := in.plan(blueprint); err != nil {
		return nil, errors.Join(err, in.Undo())
	}
	return in, nil
}

func (in *Install) plan(blueprint settings.Blueprint) error {
	for _, port := range in.state.Ports() {
		own, err := blueprint.Of(port)
		if in.shape.Folders && errors.Is(err, fs.ErrNotExist) { // It went with del-node.
			in.made = append(in.made, port)
			if err = folder.Make(in.home.Dir, port, in.shape.Ports[0]); err == nil {
				own, err = blueprint.Of(port)
			}
		}
		if err != nil {
			return err
		}
		in.Setups = append(in.Setups, own)
		in.names = append(append(in.names, own.Files.Data()...), own.Files.Directives)
	}
	for _, port := range in.leaving() {
		own, err := blueprint.Of(port)
		if err != nil {
			return err
		}
		in.names = append(in.names, own.Files.All()...)
	}
	return nil
}

// leaving returns the ports of the nodes that the state does not have.
func (in *Install) leaving() []int {
	return slices.DeleteFunc(slices.Clone(in.shape.Ports), func(port int) bool { return in.state.files[port] != nil })
}

// Stage writes the new files, with these tables, where they disturb nothing.
func (in *Install) Stage(tables [][]byte) error {
	stage := &home.Home{Dir: in.swap.Stage()}
	for i, n := range in.state.Nodes {
		files := in.Setups[i].Files
		dir := filepath.Join(stage.Dir, files.Dir)
		if err := os.MkdirAll(dir, 0o755); err != nil {
			return err
		}
		if err := in.state.Unpack(n.Port, tables[i], host.Dir(dir), files); err != nil {
			return err
		}
		if len(n.Overrides) > 0 {
			if err := home.Write(stage, files.Directives, n.Overrides); err != nil {
				return err
			}
		}
	}
	if in.state.Pending == nil {
		return nil
	}
	return home.Write(stage, home.PendingFile, in.state.Pending)
}

// Apply puts the new files in the place of the old. No node may be running.
func (in *Install) Apply() error {
	shape := in.shape
	shape.Ports, shape.ZoneOf, shape.Versions = in.state.Ports(), in.state.Zones(), in.state.Versions
	unchanged := slices.Equal(in.shape.Ports, shape.Ports) && maps.Equal(in.shape.ZoneOf, shape.ZoneOf) &&
		in.shape.As == shape.As && maps.Equal(in.shape.NodesAs, shape.NodesAs)
	if err := in.swap.Apply(in.names); err != nil || unchanged {
		return err
	}
	return shape.Save(in.home)
}

// Commit lets the old files go.
func (in *Install) Commit() error {
	if err := in.swap.Commit(); err != nil {
		return err
	}
	in.unmake(in.leaving())
	return nil
}

// Undo puts the old files back. No node may be running, unless nothing has been applied.
func (in *Install) Undo() error {
	err := in.swap.Undo()
	for _, port := range in.made {
		_ = os.Remove(in.home.Path(filepath.Join(strconv.Itoa(port), home.FilesOf(port).Users))) // Make may have written it.
	}
	in.unmake(in.made)
	return err
}

func (in *Install) unmake(ports []int) {
	for _, port := range ports {
		if in.shape.Folders {
			_ = folder.Unmake(in.home.Dir, port) // A folder with no data does no harm.
		}
	}
}
