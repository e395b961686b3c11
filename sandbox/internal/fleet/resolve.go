package fleet

import (
	"slices"
	"strconv"
	"sync"

	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

// Resolve returns the ports that names stand for, each once. It reads all the
// names at one moment, so that acting on one does not change another.
func (f *Fleet) Resolve(names ...string) (ports []int, err error) {
	if f.Life.Err() != nil {
		return nil, failure.ErrNotRunning
	}
	described := sync.OnceValue(func() status.Status { return f.Describe(f.Survey()) })
	for _, name := range names {
		// A port, the usual name, needs no look at the nodes.
		port, _ := strconv.Atoi(name)
		named := []status.NodeStatus{{Port: port}}
		if f.member(port) == nil {
			if named, err = described().FindAll(name); err != nil {
				return nil, err
			}
		}
		for _, n := range named {
			if !slices.Contains(ports, n.Port) {
				ports = append(ports, n.Port)
			}
		}
	}
	return ports, nil
}

// ResolveOne is Resolve for a name that must stand for one node.
func (f *Fleet) ResolveOne(name string) (port int, err error) {
	ports, err := f.Resolve(name)
	if err != nil {
		return 0, err
	}
	if len(ports) == 1 {
		return ports[0], nil
	}
	n, err := f.Describe(f.Survey()).Find(name) // It says which there are to choose from.
	return n.Port, err
}

func (f *Fleet) named(name string) (*member, error) {
	port, err := f.ResolveOne(name)
	if err != nil {
		return nil, err
	}
	if m := f.member(port); m != nil {
		return m, nil
	}
	return nil, errRemoved(port)
}
