package sandbox

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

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
