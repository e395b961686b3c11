package sandbox

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/sandbox/internal/network"
)

// Partition describes a silent network: nothing is reset or refused, but bytes
// and dials do not arrive. It cuts the bus, replication and MIGRATE alike.
type Partition struct {
	// Nodes are cut from all other nodes, and from any server outside the sandbox.
	Nodes []string
	// Others are more groups that are cut from the rest and from each other.
	Others [][]string
	// OneWay cuts only what Nodes send.
	OneWay bool
	// Clients cuts clients from Nodes too.
	Clients bool
}

// Delay describes a slow sender. What it sends stays in order.
type Delay struct {
	Node string
	// By is the delay, give or take up to Jitter. It is protocol time on the
	// bus, and real time for other traffic.
	By, Jitter time.Duration
	// On is the traffic that is slowed. Empty means all.
	On []host.Traffic
}

// faultState is the faults in force.
type faultState struct {
	mu   sync.Mutex
	list []fault
	// drops is read for every frame. It is nil if there are none.
	drops atomic.Pointer[dropSet]
}

func (f *faultState) inForce() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return len(f.list) > 0
}

// fault has one of partition, delay and drop.
type fault struct {
	Fault
	// key is the same for two faults of which the newer replaces the older.
	key       string
	partition *network.Partition
	delay     *network.Delay
	drop      *dropRule
}

// Partition cuts the network until [Sandbox.Heal]. Partitions add up.
func (s *Sandbox) Partition(ctx context.Context, p Partition) error {
	cut := network.Partition{OneWay: p.OneWay, Clients: p.Clients}
	var named []int
	for _, names := range append([][]string{p.Nodes}, p.Others...) {
		group, err := s.resolvePorts(names)
		if err != nil {
			return err
		}
		if len(group) == 0 {
			return usageErrorf("each group of a partition needs a node")
		}
		if i := slices.IndexFunc(group, func(port int) bool { return slices.Contains(named, port) }); i >= 0 {
			return fmt.Errorf("%d is in two groups", group[i])
		}
		named, cut.Groups = append(named, group...), append(cut.Groups, group)
	}
	if len(cut.Groups[0]) == len(s.allMembers()) && !p.Clients && len(s.status().Guests) == 0 {
		return errors.New("that group has every node, so nothing would be cut: leave some out")
	}
	text := describePartition(cut, len(named) < len(s.allMembers()))
	s.addFault(ctx, fault{Fault: Fault{Kind: "partition", Groups: cut.Groups, Text: text}, key: text, partition: &cut})
	return nil
}

func describePartition(p network.Partition, hasRest bool) string {
	var sides []string
	for _, group := range p.Groups {
		sides = append(sides, joinPorts(group))
	}
	if hasRest || len(sides) == 1 {
		sides = append(sides, "the rest")
	}
	text := "partition " + strings.Join(sides, " | ")
	switch {
	case p.OneWay && p.Clients:
		text += fmt.Sprintf(": only what %s sends is cut, to clients too", sides[0])
	case p.OneWay:
		text += fmt.Sprintf(": only what %s sends is cut", sides[0])
	case p.Clients:
		text += fmt.Sprintf(": clients cannot reach %s either", sides[0])
	}
	return text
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

// Disconnect resets the connections of a node's clients. They may connect again at once.
func (s *Sandbox) Disconnect(ctx context.Context, name string) error {
	m, err := s.resolve(name)
	if err != nil {
		return err
	}
	s.record(m.port, "disconnect the clients of %d", m.port)
	say(ctx, "reset %s to %d", count(m.host.Disconnect(), "connection"), m.port)
	return nil
}

// Heal ends every partition, delay and drop. A connection that both ends have
// kept goes on with its bytes in order. [Sandbox.WaitReady] waits for the
// cluster to recover.
func (s *Sandbox) Heal(ctx context.Context) error {
	if s.ctx.Err() != nil {
		return ErrNotRunning
	}
	outcome := "no fault is in force"
	s.changeFaults(func(list []fault) []fault {
		if len(list) > 0 {
			s.record(0, "heal")
			outcome = "healed " + count(len(list), "fault")
		}
		return nil
	})
	say(ctx, "%s", outcome)
	return nil
}

func (s *Sandbox) addFault(ctx context.Context, added fault) {
	defer say(ctx, "in force until heal: %s", added.Text)
	s.changeFaults(func(list []fault) []fault {
		s.record(0, "%s", added.Text)
		return append(slices.DeleteFunc(list, func(f fault) bool { return f.key == added.key }), added)
	})
}

func (s *Sandbox) changeFaults(change func([]fault) []fault) {
	s.faults.mu.Lock()
	defer s.faults.mu.Unlock()
	s.faults.list = change(s.faults.list)
	var faults network.Faults
	drops := &dropSet{random: rand.New(rand.NewPCG(valueOr(s.settings.Seed, rand.Uint64()), 0))}
	for _, f := range s.faults.list {
		switch {
		case f.partition != nil:
			faults.Partitions = append(faults.Partitions, *f.partition)
		case f.delay != nil:
			faults.Delays = append(faults.Delays, *f.delay)
		default:
			drops.rules = append(drops.rules, *f.drop)
		}
	}
	if drops.rules == nil {
		drops = nil
	}
	s.faults.drops.Store(drops)
	s.network.SetFaults(faults)
}

func (s *Sandbox) describeFaults(status *Status) {
	s.faults.mu.Lock()
	defer s.faults.mu.Unlock()
	for _, f := range s.faults.list {
		status.Faults = append(status.Faults, f.Fault)
	}
	if !slices.ContainsFunc(s.faults.list, func(f fault) bool { return f.partition != nil }) {
		return
	}
	for i := range status.Nodes {
		from := &status.Nodes[i]
		for _, to := range status.Nodes {
			if s.network.Cut(from.Port, to.Port) {
				from.CutFrom = append(from.CutFrom, to.Port)
			}
		}
	}
}

// resolvePorts returns the sorted ports that names stand for.
func (s *Sandbox) resolvePorts(names []string) ([]int, error) {
	members, err := s.resolveAll(names)
	return slices.Sorted(slices.Values(portsOf(members))), err
}

func joinPorts(ports []int) string { return strings.ReplaceAll(runs(ports), " ", "") }

// checkChoice returns a usage error unless a word is one of those known.
func checkChoice(what, word string, known []string) error {
	if slices.Contains(known, word) {
		return nil
	}
	hint := suggestion(word, known)
	if hint == "" {
		hint = ": give one of " + strings.Join(known, ", ")
	}
	return usageErrorf("there is no %s %s%s", what, strconv.Quote(word), hint)
}
