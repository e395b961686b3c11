package action

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/operate"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

func slotActions() []Action {
	return []Action{{
		Name:    "reshard",
		Summary: "Move slots and their keys to a primary",
		Help: "It uses CLUSTER SETSLOT and MIGRATE, and clients are served throughout. A primary that gives up " +
			"its last slot becomes a replica, unless cluster-allow-replica-migration is off.\n\n" +
			"--hold stops with half of each slot's keys moved, so that clients meet ASK and TRYAGAIN. " +
			"--finish and --abort end a reshard that is held or was interrupted, even by a stop or a crash, and close any slot that was left open. " +
			"So that clients miss no key, --abort completes each open slot's move and then moves the slot back.\n\n" +
			"--atomic has the nodes move the slots whole, so that no client meets ASK. Both ends must be --as valkey-9.1, or both --as redis-8.8. " +
			"--hold then stops with every key copied, just before the handover, and --abort cancels the migration.",
		Examples: []string{
			"reshard --from 30001 --to 30002 --count 1000", "reshard --slots 0-99,866 --to 30003",
			"reshard --key foo --to 30001 --hold", "reshard --finish", "reshard --count 1000 --to 30002 --atomic",
		},
		bind: bindReshard,
	}, {
		Name:     "rebalance",
		Summary:  "Give every primary an equal share of the slots",
		Help:     "That includes primaries that have none yet, such as one from add-node.",
		Examples: []string{"rebalance"},
		bind: noFlags(func(ctx context.Context, to report.Audience, p *Parts, _ []string) error {
			return p.Operator.Rebalance(ctx, to)
		}),
	}}
}

func bindReshard(flags *pflag.FlagSet) call {
	var r operate.Reshard
	flags.StringVar(&r.To, "to", "", "the `NODE` that gets the slots")
	flags.StringSliceVar(&r.From, "from", nil, "the `NODE` to take --count slots from (default: all other primaries)")
	flags.IntVar(&r.Count, "count", 0, "move this many slots")
	flags.Func("slots", "move these `slots`, such as 0-99,866", func(text string) error {
		runs, err := parseSlots(text)
		r.Slots = append(r.Slots, runs...)
		return err
	})
	flags.StringArrayVar(&r.Keys, "key", nil, "move the slot of this `key`")
	flags.BoolVar(&r.Hold, "hold", false, "stop with half of each slot's keys moved, or with --atomic before the handover")
	flags.BoolVar(&r.Atomic, "atomic", false, "use atomic slot migration")
	finish := flags.Bool("finish", false, "complete a held or interrupted reshard")
	abort := flags.Bool("abort", false, "undo a held or interrupted reshard")
	return func(ctx context.Context, to report.Audience, p *Parts, _ []string) error {
		describesMove := slices.ContainsFunc([]string{"to", "from", "count", "slots", "key", "hold", "atomic"}, flags.Changed)
		switch {
		case *finish && *abort, (*finish || *abort) && describesMove:
			return failure.Usagef("reshard takes --finish or --abort alone")
		case *finish:
			return p.Operator.FinishReshard(ctx, to)
		case *abort:
			return p.Operator.AbortReshard(ctx, to)
		}
		return p.Operator.Reshard(ctx, to, r)
	}
}

func parseSlots(text string) (runs []slot.Range, err error) {
	for part := range strings.SplitSeq(text, ",") {
		from, to, isRange := strings.Cut(strings.TrimSpace(part), "-")
		if !isRange {
			to = from
		}
		first, firstErr := strconv.Atoi(from)
		last, lastErr := strconv.Atoi(to)
		if firstErr != nil || lastErr != nil {
			return nil, errors.New("give slots and ranges, such as 0-99,866")
		}
		runs = append(runs, slot.Range{first, last})
	}
	return runs, nil
}

func resizeActions() []Action {
	return []Action{{
		Name:     "add-node",
		Summary:  "Start a node on the next port and join it to the cluster",
		Help:     "It joins as a primary with no slots, which rebalance or reshard can give it, or as a replica.",
		Examples: []string{"add-node", "add-node --replica-of key:foo"},
		bind: func(flags *pflag.FlagSet) call {
			primary := flags.String("replica-of", "", "make it a replica of this `NODE`")
			version := versionFlag(flags, "make it this `VERSION` of the server (default: its primary's, or that of most nodes)")
			return func(ctx context.Context, to report.Audience, p *Parts, _ []string) (err error) {
				if flags.Changed("replica-of") {
					_, err = p.Operator.AddReplica(ctx, to, *primary, string(*version))
				} else {
					_, err = p.Operator.AddNode(ctx, to, string(*version))
				}
				return err
			}
		},
	}, {
		Name: "del-node", Args: "NODE",
		Summary:  "Remove a node from the cluster, and delete its files",
		Help:     "A primary's slots go to the other primaries first, and so do its replicas.",
		Examples: []string{"del-node 30007"},
		minArgs:  1, maxArgs: 1, complete: nodesIn(status.Running, status.Down),
		bind: noFlags(func(ctx context.Context, to report.Audience, p *Parts, args []string) error {
			return p.Operator.DelNode(ctx, to, args[0])
		}),
	}}
}
