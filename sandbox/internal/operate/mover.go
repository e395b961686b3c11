package operate

import (
	"context"
	"fmt"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/reshard"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
)

// slotCluster is a sandbox as a reshard.Cluster.
type slotCluster struct{ task }

func slotSurvey(sv *survey.Survey) *reshard.Survey {
	var members []reshard.Member
	for _, n := range sv.Nodes {
		m := reshard.Member{Port: n.Port, As: n.As, Snapshot: n.Snapshot}
		if !n.Running() {
			m.Unavailable = n.State
		}
		members = append(members, m)
	}
	return reshard.NewSurvey(members)
}

func (c slotCluster) Slots() *reshard.Survey { return slotSurvey(c.Fleet.Survey()) }

func (c slotCluster) Connect(port int) (reshard.Conn, error) { return c.connect(port) }

func (c slotCluster) Await(ctx context.Context, check func() error) error {
	return c.wait.Until(ctx, c.to, check)
}

func (c slotCluster) Sync(ctx context.Context, from, to int) error {
	left := c.moves.lastGain(from).Add(c.Network.BusLatency(from)).Sub(c.Clock.Now())
	if left <= 0 {
		return nil
	}
	return c.Sleep(ctx, c.to, left, fmt.Errorf("frames from %d may still be on their way to %d", from, to))
}

func (c slotCluster) Irrevocably(from, to int, step func() error) error {
	return c.gate.step([]int{from, to}, step)
}

// Agree holds when the target, on being given a slot, is sure to win it: neither
// end has been or is about to be replaced, and the target knows which epoch to beat.
func (c slotCluster) Agree(from, to int) error {
	if c.severed(from, to) {
		return fmt.Errorf("a partition lies between %d and %d", from, to)
	}
	sv := c.Fleet.Survey()
	source, target := sv.At(from), sv.At(to)
	for _, n := range []*survey.Node{source, target} {
		if n.Role != node.Primary {
			return fmt.Errorf("%d is no longer a primary", n.Port)
		}
		if successor := sv.Successor(n); successor != nil && successor != source && successor != target {
			return unheard(n, successor)
		}
		for _, replica := range sv.ReplicasOf(n) {
			if replica.Running() && replica.Election != nil {
				return fmt.Errorf("%d is standing to replace %d", replica.Port, n.Port)
			}
		}
	}
	if b, known := target.Belief(source.ID); !known || b.Role != node.Primary || b.ConfigEpoch < source.ConfigEpoch {
		return fmt.Errorf("%d has not heard the latest of %d", to, from)
	}
	return nil
}
