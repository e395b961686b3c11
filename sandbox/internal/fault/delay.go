package fault

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/network"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/status"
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

// Delay slows a node until Heal. It replaces an earlier delay of the
// same traffic from that node, and adds to any other.
func (l *List) Delay(to report.Audience, d Delay) error {
	const longest = 24 * time.Hour
	if d.By < 0 || d.Jitter < 0 || max(d.By, d.Jitter) == 0 || max(d.By, d.Jitter) > longest {
		return failure.Usagef("a delay or its jitter must be above 0 and at most 24h; heal ends a delay")
	}
	var kinds []string
	on := slices.Compact(slices.Sorted(slices.Values(d.On)))
	for _, traffic := range on {
		if int(traffic) >= len(TrafficNames()) {
			return failure.Usagef("there is no traffic of kind %d", traffic)
		}
		kinds = append(kinds, TrafficNames()[traffic])
	}
	port, err := l.nodes.ResolveOne(d.Node)
	if err != nil {
		return err
	}
	text, args := fmt.Sprintf("delay %d by %v", port, d.By), []string{strconv.Itoa(port), d.By.String()}
	if d.Jitter > 0 {
		text += fmt.Sprintf(" ± %v", d.Jitter)
		args = append(args, "--jitter", d.Jitter.String())
	}
	if len(kinds) > 0 {
		text += " on " + strings.Join(kinds, ",")
		args = append(args, "--on", strings.Join(kinds, ","))
	}
	l.add(to, fault{
		Fault: status.Fault{Kind: "delay", Nodes: []int{port}, Text: text},
		key:   fmt.Sprint("delay ", port, kinds),
		delay: &network.Delay{Node: port, By: d.By, Jitter: d.Jitter, On: on},
	}, args)
	return nil
}

// TrafficNames is indexed by host.Traffic.
func TrafficNames() []string {
	return []string{host.Clients: "clients", host.Bus: "bus", host.Replication: "replication", host.Migration: "migration"}
}
