package action

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/shardlab/shardlab/node/frametype"
	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/fault"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

func faultActions() []Action {
	anyNode := nodesIn(status.Running, status.Paused, status.Down)
	return []Action{{
		Name: "partition", Args: "A,B [C,D...]",
		Summary: "Cut groups of nodes from each other and from the rest",
		Help: "The network goes silent: nothing is reset or refused, but bytes and dials do not arrive. " +
			"That cuts the bus, replication and MIGRATE. Clients still reach every node, so they can write " +
			"to the minority side and lose those writes. Partitions add up until heal.",
		Examples: []string{"partition key:foo", "partition 30001,30004 30002", "partition 30001 --one-way", "partition 30001 30002 --link"},
		minArgs:  1, maxArgs: many, complete: anyNode, bind: bindPartition,
	}, {
		Name: "delay", Args: "NODE DURATION",
		Summary:  "Slow what a node sends",
		Help:     "Bytes stay in order. The bus is delayed in protocol time, and other traffic in real time. It lasts until heal.",
		Examples: []string{"delay 30001 200ms", "delay key:foo 1s --jitter 100ms --on replication"},
		minArgs:  2, maxArgs: 2, bind: bindDelay,
		complete: func(s status.Status, args []string) []string {
			if len(args) > 0 {
				return nil
			}
			return anyNode(s, nil)
		},
	}, {
		Name: "drop", Args: "TYPE [NODE...]",
		Summary:  "Lose the bus frames of a type that some nodes, or all, send",
		Help:     "The types are " + strings.Join(frametype.All(), ", ") + ". It lasts until heal.",
		Examples: []string{"drop auth-ack", "drop pong 30001 --rate 0.5"},
		minArgs:  1, maxArgs: many, bind: bindDrop,
		complete: func(s status.Status, args []string) []string {
			if len(args) == 0 {
				return frametype.All()
			}
			return anyNode(s, args)
		},
	}, {
		Name: "disconnect", Args: "NODE",
		Summary:  "Reset the connections of a node's clients",
		Examples: []string{"disconnect key:foo"},
		minArgs:  1, maxArgs: 1, complete: nodesIn(status.Running, status.Paused),
		bind: noFlags(func(_ context.Context, to report.Audience, p *Parts, args []string) error {
			return p.Faults.Disconnect(to, args[0])
		}),
	}, injectAction(), {
		Name:     "heal",
		Summary:  "End every partition, delay, drop and injection",
		Help:     "A connection that both ends have kept goes on with its bytes in order. Follow it with wait to see the cluster recover.",
		Examples: []string{"heal"},
		bind: noFlags(func(_ context.Context, to report.Audience, p *Parts, _ []string) error {
			p.Faults.Heal(to)
			return nil
		}),
	}}
}

func bindPartition(flags *pflag.FlagSet) call {
	var cut fault.Partition
	flags.BoolVar(&cut.OneWay, "one-way", false, "cut only what the first group sends")
	flags.BoolVar(&cut.Clients, "clients", false, "cut clients from the first group too")
	flags.BoolVar(&cut.NoConnect, "no-connect", false, "with --clients, leave their attempts to connect unanswered (Linux)")
	flags.BoolVar(&cut.Link, "link", false, "cut the groups only from each other, and not from the rest")
	return func(_ context.Context, to report.Audience, p *Parts, args []string) error {
		cut.Nodes = strings.Split(args[0], ",")
		for _, group := range args[1:] {
			cut.Others = append(cut.Others, strings.Split(group, ","))
		}
		return p.Faults.Partition(to, cut)
	}
}

func bindDelay(flags *pflag.FlagSet) call {
	jitter := flags.Duration("jitter", 0, "vary each delay by up to this much, either way")
	on := flags.StringSlice("on", nil, "slow only this `traffic`: "+strings.Join(fault.TrafficNames(), ", "))
	return func(_ context.Context, to report.Audience, p *Parts, args []string) error {
		by, err := words.ParseDuration(args[1])
		if err != nil {
			return err
		}
		d := fault.Delay{Node: args[0], By: by, Jitter: *jitter}
		for _, name := range *on {
			if err := words.CheckChoice("traffic", name, fault.TrafficNames()); err != nil {
				return err
			}
			d.On = append(d.On, host.Traffic(slices.Index(fault.TrafficNames(), name)))
		}
		return p.Faults.Delay(to, d)
	}
}

func bindDrop(flags *pflag.FlagSet) call {
	rate := flags.Float64("rate", 1, "lose only this `share` of them, from 0 to 1")
	return func(_ context.Context, to report.Audience, p *Parts, args []string) error {
		if *rate == 0 {
			return failure.Usagef("a rate of 0 would lose nothing; heal ends a drop")
		}
		return p.Faults.Drop(to, fault.Drop{Type: args[0], Nodes: args[1:], Rate: *rate})
	}
}
