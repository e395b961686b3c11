package sandbox

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/sandbox/internal/network"
)

// Delay describes a slow sender. What it sends stays in order.
type Delay struct {
	Node string
	// By is the delay, give or take up to Jitter. It is protocol time on the
	// bus, and real time for other traffic.
	By, Jitter time.Duration
	// On is the traffic that is slowed. Empty means all.
	On []host.Traffic
}

// Delay slows a node until [Sandbox.Heal]. It replaces an earlier delay of the
// same traffic from that node, and adds to any other.
func (s *Sandbox) Delay(ctx context.Context, d Delay) error {
	const longest = 24 * time.Hour
	if d.By < 0 || d.Jitter < 0 || max(d.By, d.Jitter) == 0 || max(d.By, d.Jitter) > longest {
		return usageErrorf("a delay or its jitter must be above 0 and at most 24h; heal ends a delay")
	}
	var kinds []string
	on := slices.Compact(slices.Sorted(slices.Values(d.On)))
	for _, traffic := range on {
		if int(traffic) >= len(trafficNames()) {
			return usageErrorf("there is no traffic of kind %d", traffic)
		}
		kinds = append(kinds, trafficNames()[traffic])
	}
	m, err := s.resolve(d.Node)
	if err != nil {
		return err
	}
	text := fmt.Sprintf("delay %d by %v", m.port, d.By)
	if d.Jitter > 0 {
		text += fmt.Sprintf(" ± %v", d.Jitter)
	}
	if len(kinds) > 0 {
		text += " on " + strings.Join(kinds, ",")
	}
	s.addFault(ctx, fault{
		Fault: Fault{Kind: "delay", Nodes: []int{m.port}, Text: text},
		key:   fmt.Sprint("delay ", m.port, kinds),
		delay: &network.Delay{Node: m.port, By: d.By, Jitter: d.Jitter, On: on},
	})
	return nil
}

// trafficNames is indexed by host.Traffic.
func trafficNames() []string {
	return []string{host.Clients: "clients", host.Bus: "bus", host.Replication: "replication", host.Migration: "migration"}
}
