package fleet

import (
	"errors"
	"fmt"
	"slices"

	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/network"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

func (f *Fleet) openEndpoint(port int) (err error) {
	if slices.ContainsFunc(f.all(), func(m *member) bool { return m.port == port || m.host.BusPort() == port }) {
		return failure.Usagef("the endpoint needs a port of its own, and %d is a node's", port)
	}
	f.endpoint, err = f.Network.OpenEndpoint(port, f.chooseForClient)
	if errors.Is(err, network.ErrPortBusy) {
		return fmt.Errorf("%w: stop what has it, or choose another endpoint (0 finds a free port)", err)
	}
	return err
}

// fitness is how well a node would serve a new client.
type fitness uint8

const (
	notRunning fitness = iota
	silent
	refusing
	serving
)

// chooseForClient takes the fittest nodes in turn. It returns nil if none is running.
func (f *Fleet) chooseForClient() (chosen *network.Host) {
	members, first, best := f.all(), int(f.nextDealt.Load()), notRunning
	for i := 0; i < len(members) && best < serving; i++ {
		position := (first + i) % len(members)
		if fit := members[position].fitness(); fit > best {
			chosen, best = members[position].host, fit
			f.nextDealt.Store(uint32(position + 1))
		}
	}
	return chosen
}

func (m *member) fitness() fitness {
	switch n := m.look(); {
	case n.State != status.Running:
		return notRunning
	case n.Busy, m.host.CutFromClients():
		return silent
	case n.Loading, !n.ClusterOK:
		return refusing
	}
	return serving
}
