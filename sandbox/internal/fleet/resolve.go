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
	described := sync.OnceValue(func() status.Status { return f.Survey().Describe(f.Settings.ClientHost()) })
	for _, name := range names {
		// A port, the usual name, needs no look at the nodes.
		port, _ := strconv.Atoi(name)
		if f.member(port) == nil {
			n, err := described().Find(name)
			if err != nil {
				return nil, err
			}
			port = n.Port
		}
		if !slices.Contains(ports, port) {
			ports = append(ports, port)
		}
	}
	return ports, nil
}

func (f *Fleet) named(name string) (*member, error) {
	ports, err := f.Resolve(name)
	if err != nil {
		return nil, err
	}
	if m := f.member(ports[0]); m != nil {
		return m, nil
	}
	return nil, errRemoved(ports[0])
}
