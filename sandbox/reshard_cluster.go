package sandbox

import (
	"context"
	"fmt"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/reshard"
)

// slotCluster is a sandbox as a reshard.Cluster.
type slotCluster struct{ s *Sandbox }

func (c slotCluster) Members() (members []reshard.Member) {
	for _, n := range c.s.survey().nodes {
		m := reshard.Member{Port: n.port, Snapshot: n.Snapshot}
		if n.state != Running {
			m.Unavailable = string(n.state)
		}
		members = append(members, m)
	}
	return members
}

func (c slotCluster) Connect(port int) (*node.Client, error) {
	m := c.s.member(port)
	if m == nil {
		return nil, fmt.Errorf("%d has been removed", port)
	}
	return m.connect()
}

func (c slotCluster) Sync(ctx context.Context, from, to int) error {
	s := c.s
	if s.network.Cut(from, to) || s.network.Cut(to, from) {
		return fmt.Errorf("a partition lies between %d and %d", from, to)
	}
	s.moves.mu.Lock()
	gained := s.moves.gained[from]
	s.moves.mu.Unlock()
	switch left := gained.Add(s.network.BusLatency(from)).Sub(s.clock.Now()); {
	case left <= 0:
		return nil
	case s.clock.Paused():
		return errClockPaused
	default:
		return s.clock.Sleep(ctx, left)
	}
}
