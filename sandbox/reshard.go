package sandbox

import (
	"context"
	"fmt"
	"slices"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/reshard"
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
}

// Reshard moves slots and their keys while clients are served. It rides out a
// manual failover. If it is held or interrupted, [Sandbox.FinishReshard] or
// [Sandbox.AbortReshard] ends it.
func (s *Sandbox) Reshard(ctx context.Context, r Reshard) error {
	if err := r.check(); err != nil {
		return err
	}
	return s.moveSlots(ctx, func(sv *reshard.Survey) (slotJob, error) {
		target, err := s.resolvePrimary(r.To)
		if err != nil {
			return slotJob{}, err
		}
		to := target.port
		slots, err := s.chooseSlots(sv, r, to)
		job := slotJob{verb: "reshard", moves: sv.Send(slots, to), idle: fmt.Sprintf("%d serves those slots already", to)}
		if r.Hold {
			job.mode = holdHalfway
		}
		return job, err
	})
}

func (r Reshard) check() error {
	switch listed := len(r.Slots)+len(r.Keys) > 0; {
	case r.To == "":
		return usageErrorf("reshard needs --to NODE, or else --finish or --abort")
	case listed && (r.Count != 0 || len(r.From) > 0):
		return usageErrorf("--slots and --key say which slots to move, so leave out --from and --count")
	case !listed && r.Count <= 0:
		return usageErrorf("say which slots to move: --count N (above 0), --slots 0-99,866 or --key foo")
	}
	for _, slots := range r.Slots {
		if slots[0] < 0 || slots[0] > slots[1] || slots[1] >= slot.Count {
			return usageErrorf("%v is not a range of slots: they go upwards from 0 to %d", slots, slot.Count-1)
		}
	}
	return nil
}

func (s *Sandbox) chooseSlots(sv *reshard.Survey, r Reshard, to int) (slots []int, err error) {
	if r.Count == 0 {
		for _, key := range r.Keys {
			slots = append(slots, slot.Of(key))
		}
		for _, run := range r.Slots {
			for n := run[0]; n <= run[1]; n++ {
				slots = append(slots, n)
			}
		}
		slices.Sort(slots)
		return slices.Compact(slots), nil
	}
	var from []int
	for _, name := range r.From {
		m, err := s.resolvePrimary(name)
		if err != nil {
			return nil, err
		}
		if m.port == to {
			return nil, fmt.Errorf("%d is both where the slots come from and where they go", to)
		}
		from = append(from, m.port)
	}
	if from == nil {
		from = slices.DeleteFunc(s.primaries(sv), func(port int) bool { return port == to })
	}
	slices.Sort(from)
	if slots = sv.Take(slices.Compact(from), r.Count); len(slots) < r.Count {
		return nil, fmt.Errorf("cannot move %s: there are only %d to take", plural(r.Count, "slot"), len(slots))
	}
	return slots, nil
}

// FinishReshard completes a reshard that is held, was interrupted or is under
// way. It also closes slots that were opened by hand.
func (s *Sandbox) FinishReshard(ctx context.Context) error {
	return s.endReshard(ctx, func(open []reshard.Move, last slotJob) slotJob {
		if last.mode == goBack {
			return slotJob{verb: "finish aborting the reshard", moves: last.moves, mode: goBack}.and(open)
		}
		return slotJob{verb: "finish the reshard", moves: last.moves}.and(open)
	})
}

// AbortReshard returns the slots of such a reshard, with their keys, to where
// they came from. Keys cannot flow against an open slot without clients missing
// some, so each open slot completes its move and is then moved back.
func (s *Sandbox) AbortReshard(ctx context.Context) error {
	if s.clock.Paused() {
		return errClockPaused
	}
	return s.endReshard(ctx, func(open []reshard.Move, last slotJob) slotJob {
		if last.mode != goBack {
			last.moves = reshard.Reverse(last.moves)
		}
		return slotJob{verb: "abort the reshard", moves: last.moves, mode: goBack}.and(reshard.Reverse(open))
	})
}

// Rebalance moves the fewest slots that give every primary an equal share,
// including primaries that have none yet.
func (s *Sandbox) Rebalance(ctx context.Context) error {
	return s.moveSlots(ctx, func(sv *reshard.Survey) (slotJob, error) {
		return slotJob{verb: "rebalance", moves: sv.Balance(s.primaries(sv)), idle: "the slots are balanced already"}, nil
	})
}

// primaries returns those that serve slots, and the running ones that have
// joined the cluster and could.
func (s *Sandbox) primaries(slots *reshard.Survey) (ports []int) {
	for _, n := range s.survey().nodes {
		if n.Role == node.Primary && (n.state == Running && !n.alone() || len(slots.SlotsOf(n.port)) > 0) {
			ports = append(ports, n.port)
		}
	}
	return ports
}
