package operate

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/ranges"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/reshard"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

// Reshard describes a move of slots. Count, or Slots and Keys, say which.
type Reshard struct {
	// To is the primary that gets them.
	To string
	// Count slots are taken from the primaries in From, or else from all others.
	Count int
	From  []string
	// Slots are moved from wherever they are, and so is the slot of each of Keys.
	Slots []slot.Range
	Keys  []string
	// Hold stops with the slots open and half of each one's keys moved, rounded
	// up, so that clients meet ASK and TRYAGAIN.
	Hold bool
	// Atomic has the nodes move the slots whole, as Valkey 9.1 and Redis 8.8 can.
	// Hold then stops with every key copied, just before the slots change hands.
	Atomic bool
}

// Reshard moves slots and their keys while clients are served.
func (o *Operator) Reshard(ctx context.Context, to report.Audience, r Reshard) error {
	if err := r.check(); err != nil {
		return err
	}
	t := task{o, to}
	target, err := o.Fleet.ResolveOne(r.To)
	if err != nil {
		return err
	}
	sources, err := o.resolveSources(r.From, target)
	if err != nil {
		return err
	}
	named := append([]int{target}, sources...)
	return t.moveSlots(ctx, named, func(sv *reshard.Survey) (slotJob, error) {
		nodes := o.Fleet.Survey()
		for _, port := range named {
			n := nodes.At(port)
			if err := requirePrimary(n); err != nil {
				return slotJob{}, err
			}
			if successor := nodes.Successor(n); successor != nil && !n.Running() {
				return slotJob{}, fmt.Errorf("%d is %s, and %d has taken its slots: name a running primary", port, n.State, successor.Port)
			}
		}
		slots, err := o.chooseSlots(sv, r, sources, target)
		job := slotJob{
			verb: "reshard", line: []string{"reshard", "--slots", words.List(slots), "--to", strconv.Itoa(target)},
			moves: sv.Send(slots, target), idle: fmt.Sprintf("%d serves those slots already", target),
		}
		if r.Atomic {
			job.atomic, job.line = true, append(job.line, "--atomic")
		}
		if r.Hold {
			job.mode, job.line = holdHalfway, append(job.line, "--hold")
		}
		return job, err
	})
}

func (r Reshard) check() error {
	switch listed := len(r.Slots)+len(r.Keys) > 0; {
	case r.To == "":
		return failure.Usagef("reshard needs --to NODE, or else --finish or --abort")
	case listed && (r.Count != 0 || len(r.From) > 0):
		return failure.Usagef("--slots and --key say which slots to move, so leave out --from and --count")
	case !listed && r.Count <= 0:
		return failure.Usagef("say which slots to move: --count N (above 0), --slots 0-99,866 or --key foo")
	}
	for _, slots := range r.Slots {
		if slots[0] < 0 || slots[0] > slots[1] || slots[1] >= slot.Count {
			return failure.Usagef("%v is not a range of slots: they go upwards from 0 to %d", slots, slot.Count-1)
		}
	}
	return nil
}

func (o *Operator) chooseSlots(sv *reshard.Survey, r Reshard, from []int, to int) (slots []int, err error) {
	if r.Count == 0 {
		for _, key := range r.Keys {
			slots = append(slots, slot.Of(key))
		}
		return ranges.Distinct(append(slots, ranges.Numbers(r.Slots)...)), nil
	}
	if slices.Contains(from, to) {
		return nil, fmt.Errorf("%d is both where the slots come from and where they go", to)
	}
	if len(from) == 0 {
		from = slices.DeleteFunc(o.primaries(sv), func(port int) bool { return port == to })
	}
	if slots = sv.Take(ranges.Distinct(from), r.Count); len(slots) < r.Count {
		return nil, fmt.Errorf("cannot move %s: there are only %d to take", input.Plural(r.Count, "slot"), len(slots))
	}
	return slots, nil
}

// FinishReshard completes a reshard that is held, was interrupted or is under
// way. It also closes slots that were opened by hand.
func (o *Operator) FinishReshard(ctx context.Context, to report.Audience) error {
	return task{o, to}.endReshard(ctx, func(open []reshard.Move, last slotJob) slotJob {
		job := slotJob{verb: "finish the reshard", line: []string{"reshard", "--finish"}, moves: last.moves}
		if last.mode == goBack {
			job.verb, job.mode = "finish aborting the reshard", goBack
		}
		return job.and(open)
	})
}

// AbortReshard returns the slots of such a reshard, with their keys, to where they came from.
func (o *Operator) AbortReshard(ctx context.Context, to report.Audience) error {
	if o.Clock.Paused() {
		return failure.ErrClockPaused
	}
	t := task{o, to}
	o.moves.stop()
	t.callOff()
	if err := t.awaitClear(ctx); err != nil {
		return err
	}
	return t.endReshard(ctx, func(open []reshard.Move, last slotJob) slotJob {
		if last.mode != goBack {
			last.moves = reshard.Reverse(last.moves)
		}
		return slotJob{verb: "abort the reshard", line: []string{"reshard", "--abort"}, moves: last.moves, mode: goBack}.and(reshard.Reverse(open))
	})
}

// Rebalance moves the fewest slots that give every primary an equal share.
func (o *Operator) Rebalance(ctx context.Context, to report.Audience) error {
	return task{o, to}.moveSlots(ctx, nil, func(sv *reshard.Survey) (slotJob, error) {
		return slotJob{verb: "rebalance", line: []string{"rebalance"}, moves: sv.Balance(o.primaries(sv)), idle: "the slots are balanced already"}, nil
	})
}

// primaries returns those that serve slots, and the running ones that have
// joined the cluster and could. One that has been replaced, or is about to
// become a replica, could not.
func (o *Operator) primaries(slots *reshard.Survey) (ports []int) {
	for _, n := range o.Fleet.Survey().Nodes {
		joined := !n.Alone() && !o.isJoining(n.Port)
		if n.Role == node.Primary && (n.Running() && joined && len(n.Slots) == 0 || len(slots.SlotsOf(n.Port)) > 0) {
			ports = append(ports, n.Port)
		}
	}
	return ports
}
