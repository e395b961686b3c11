package operate

import (
	"context"
	"time"

	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

// Revival says which nodes come back, and how.
type Revival struct {
	// Nodes names them. If it is empty, they are all that are down.
	Nodes []string
	// Loading is how long they answer LOADING, in protocol time. It is not waited for.
	Loading time.Duration
	// NewPort brings each back with its ID and data on the next free port, as a
	// rescheduled pod comes back at another address.
	NewPort bool
	// Empty brings each back with its disk lost. It has no data, and without its
	// nodes.conf it has a new ID and knows no other node.
	Empty bool
}

// Revive starts nodes again from their disks.
func (o *Operator) Revive(ctx context.Context, to report.Audience, r Revival) error {
	if r.Loading < 0 {
		return failure.Usagef("a load cannot last %v", r.Loading)
	}
	t := task{o, to}
	ports, err := t.resolveOr(r.Nodes, status.Down)
	if err != nil {
		return err
	}
	if r.NewPort || r.Empty {
		ports, err = t.alter(ports, r)
	} else {
		ports = t.begin("revive", ports, status.Down)
	}
	if err != nil {
		return err
	}
	return t.bringBack(ctx, ports, r.Loading)
}

func (t task) bringBack(ctx context.Context, ports []int, loading time.Duration) error {
	if loading > 0 {
		err := t.Fleet.LaunchSlowly(ports, loading)
		if err == nil {
			t.announce(ports, "is loading, for "+loading.String())
		}
		return err
	}
	if err := t.launch(ctx, ports); err != nil {
		return err
	}
	for _, port := range ports { // One may have been killed as it loaded.
		t.to.Say("%d is %s", port, t.Fleet.Look(port).State)
	}
	return nil
}
