package operate

import (
	"context"

	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

// Revival says which nodes come back, and how.
type Revival struct {
	// Nodes names them. If it is empty, they are all that are down.
	Nodes []string
}

// Revive starts nodes again from their disks.
func (o *Operator) Revive(ctx context.Context, to report.Audience, r Revival) error {
	t := task{o, to}
	ports, err := t.resolveOr(r.Nodes, status.Down)
	if err != nil {
		return err
	}
	ports = t.begin("revive", ports, status.Down)
	if err := t.launch(ctx, ports); err != nil {
		return err
	}
	t.announce(ports, "is running")
	return nil
}
