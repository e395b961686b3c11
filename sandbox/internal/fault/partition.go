package fault

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/network"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/words"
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
	// NoConnect, with Clients, leaves even their attempts to connect unanswered. It needs Linux.
	NoConnect bool
	// Link cuts the groups only from each other: each still reaches the rest.
	Link bool
}

// Partition cuts the network until Heal. Partitions add up.
func (l *List) Partition(to report.Audience, p Partition) error {
	if err := p.checkNoConnect(); err != nil {
		return err
	}
	if p.Link && len(p.Others) == 0 {
		return failure.Usagef("a link has two ends, as in: partition 1 2 --link")
	}
	cut := network.Partition{OneWay: p.OneWay, Clients: p.Clients, NoConnect: p.NoConnect, Link: p.Link}
	var named []int
	for _, names := range append([][]string{p.Nodes}, p.Others...) {
		group, err := l.nodes.Resolve(names...)
		if err != nil {
			return err
		}
		if len(group) == 0 {
			return failure.Usagef("each group of a partition needs a node")
		}
		if i := slices.IndexFunc(group, func(port int) bool { return slices.Contains(named, port) }); i >= 0 {
			return fmt.Errorf("%d is in two groups", group[i])
		}
		slices.Sort(group)
		named, cut.Groups = append(named, group...), append(cut.Groups, group)
	}
	sv := l.nodes.Survey()
	if len(cut.Groups[0]) == len(sv.Nodes) && !p.Clients && len(sv.Guests()) == 0 {
		return errors.New("that group has every node, so nothing would be cut: leave some out")
	}
	text := describePartition(cut, len(named) < len(sv.Nodes))
	l.add(to, fault{Fault: status.Fault{Kind: "partition", Groups: cut.Groups, Text: text}, key: text, partition: &cut}, partitionArgs(cut))
	return nil
}

func (p Partition) checkNoConnect() error {
	if !p.NoConnect {
		return nil
	}
	if !p.Clients {
		return failure.Usagef("--no-connect is about clients, so it goes with --clients")
	}
	if err := network.CheckNoConnect(); err != nil {
		return fmt.Errorf("%w: leave out --no-connect, and clients connect and then hear nothing", err)
	}
	return nil
}

func partitionArgs(p network.Partition) (args []string) {
	for _, group := range p.Groups {
		args = append(args, strings.Join(words.Each(group), ","))
	}
	if p.OneWay {
		args = append(args, "--one-way")
	}
	if p.Clients {
		args = append(args, "--clients")
	}
	if p.NoConnect {
		args = append(args, "--no-connect")
	}
	if p.Link {
		args = append(args, "--link")
	}
	return args
}

func describePartition(p network.Partition, hasRest bool) string {
	var sides []string
	for _, group := range p.Groups {
		sides = append(sides, words.List(group))
	}
	if hasRest && !p.Link || len(sides) == 1 {
		sides = append(sides, "the rest")
	}
	text := "partition " + strings.Join(sides, " | ")
	if p.Link {
		text += ", each in touch with the rest"
	}
	switch {
	case p.OneWay && p.Clients:
		text += fmt.Sprintf(": only what %s sends is cut, to clients too", sides[0])
	case p.OneWay:
		text += fmt.Sprintf(": only what %s sends is cut", sides[0])
	case p.Clients:
		text += fmt.Sprintf(": clients cannot reach %s either", sides[0])
	}
	if p.NoConnect {
		text += ", nor connect"
	}
	return text
}
