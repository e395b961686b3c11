package operate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/ranges"
	"github.com/shardlab/shardlab/sandbox/internal/reshard"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
	"github.com/shardlab/shardlab/sandbox/internal/wait"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

// atomicMover has the nodes move slots whole. Every migration starts held, and is
// let go only when the handover is safe, so that until then it can be cancelled without harm.
type atomicMover struct {
	task
	onProgress func(reshard.Progress)
	keys       int
}

// checkAtomic returns why some moves cannot be made atomically, or nil.
func checkAtomic(slots *reshard.Survey, moves []reshard.Move) error {
	legs, err := slots.Legs(moves)
	for _, leg := range legs {
		if _, err := leg.Dialect(); err != nil {
			return err
		}
	}
	return err
}

// move brings each slot to where it is going.
func (m *atomicMover) move(ctx context.Context, moves []reshard.Move) error {
	return m.eachLeg(ctx, moves, func(legs []reshard.Leg) (bool, error) {
		f, keys, err := m.copy(ctx, legs[0])
		if err == nil {
			err = m.handOver(ctx, f)
		}
		if err == nil {
			m.keys += keys
			m.onProgress(reshard.Progress{Slots: slotSurvey(m.Fleet.Survey()).Arrived(moves), Keys: m.keys, Gainer: f.target})
		}
		return false, err
	})
}

// hold copies the slots' keys, and leaves the migrations short of their handover.
func (m *atomicMover) hold(ctx context.Context, moves []reshard.Move) error {
	return m.eachLeg(ctx, moves, func(legs []reshard.Leg) (bool, error) {
		copied := 0
		for i, leg := range legs {
			f, keys, err := m.copy(ctx, leg)
			if err != nil {
				return false, err
			}
			if copied += keys; f.dialect == reshard.Pulled && i+1 < len(legs) {
				m.to.Say("note: %s imports from one node at a time, so only the slots of %d are under way", leg.Target.As, f.source)
				break
			}
		}
		m.flights.park()
		m.onProgress(reshard.Progress{Keys: copied})
		return true, nil
	})
}

// eachLeg takes steps on the legs that are left, until one is the last. A step that
// fails is taken again only if a failover has given the moves other ends.
func (m *atomicMover) eachLeg(ctx context.Context, moves []reshard.Move, step func([]reshard.Leg) (last bool, err error)) error {
	m.unpark()
	var legs []reshard.Leg
	var failed error
	for {
		before := legs
		err := m.awaitClear(ctx)
		if err == nil {
			err = m.await(ctx, func(sv *survey.Survey) (err error) {
				if legs, err = slotSurvey(sv).Legs(moves); err != nil {
					return err
				}
				return m.settledFor(sv, legs)
			})
		}
		switch {
		case failed != nil && (err != nil || slices.EqualFunc(before, legs, reshard.Leg.Equal)):
			return failed
		case err != nil || len(legs) == 0:
			return err
		case failed != nil:
			m.to.Say("note: %v; going on from %d to %d", failed, legs[0].Source.Port, legs[0].Target.Port)
		}
		var last bool
		if last, failed = step(legs); last {
			return nil
		} else if failed != nil {
			m.callOff()
		}
		if failed != nil && ctx.Err() != nil {
			return failed
		}
	}
}

// settledFor holds when the ends of each leg know of each other what they check before a migration.
func (m *atomicMover) settledFor(sv *survey.Survey, legs []reshard.Leg) error {
	for _, leg := range legs {
		source, target := sv.At(leg.Source.Port), sv.At(leg.Target.Port)
		if err := (slotCluster{m.task}).Agree(source.Port, target.Port); err != nil {
			return err
		}
		if b, known := source.Belief(target.ID); !known || b.Role != node.Primary {
			return fmt.Errorf("%d does not know %d as a primary", source.Port, target.Port)
		}
		if b, _ := target.Belief(source.ID); slices.ContainsFunc(leg.Slots, func(n int) bool { return !ranges.Contain(b.Slots, n) }) {
			return fmt.Errorf("%d has not heard which slots %d serves", target.Port, source.Port)
		}
	}
	return nil
}

// copy takes a leg as far as the hold, and counts its keys.
func (m *atomicMover) copy(ctx context.Context, leg reshard.Leg) (f *flight, keys int, err error) {
	f = &flight{source: leg.Source.Port, target: leg.Target.Port, slots: ranges.Of(ranges.Distinct(leg.Slots)), holds: []int{leg.Source.Port}}
	if f.dialect, err = leg.Dialect(); err != nil {
		return nil, 0, err
	}
	if sv := m.Fleet.Survey(); f.dialect == reshard.Pulled {
		// After a failover the target would turn to one of these by itself.
		for _, replica := range sv.ReplicasOf(sv.At(f.source)) {
			if replica.Running() && !replica.Busy && !replica.Loading && replica.As == leg.Source.As {
				f.holds = append(f.holds, replica.Port)
			}
		}
	}
	if f, err = m.takeOff(ctx, f, leg.Target.ID); err != nil {
		return nil, 0, err
	}
	err = m.await(ctx, func(sv *survey.Survey) error {
		if err := m.failure(sv, f); err != nil {
			return wait.Hopeless(err)
		}
		in, _ := f.at(sv.At(f.target))
		if keys = in.Keys; !f.ready(sv) {
			return failure.Slow("%d has copied %s from %d so far", f.target, input.Plural(keys, "key"), f.source)
		}
		return nil
	})
	return f, keys, err
}

// handOver lets a flight go, with no failover beside it, and waits until both ends have done with it.
func (m *atomicMover) handOver(ctx context.Context, f *flight) error {
	err := m.await(ctx, func(sv *survey.Survey) error {
		if err := cmp.Or(context.Cause(ctx), m.failure(sv, f)); err != nil {
			return wait.Hopeless(err)
		}
		return m.gate.step([]int{f.source, f.target}, func() error {
			if err := (slotCluster{m.task}).Agree(f.source, f.target); err != nil {
				return err
			}
			ctx, cancel := reshard.WithGrace(ctx)
			defer cancel()
			if _, err := m.do(ctx, f.source, reshard.HoldBack(false)...); err != nil {
				return wait.Hopeless(err)
			}
			return wait.Hopeless(m.await(ctx, func(sv *survey.Survey) error { return m.arrival(sv, f) }))
		})
	})
	if err == nil {
		m.callOff(f)
	}
	return err
}

// arrival returns what a handover still lacks, or nil.
func (m *atomicMover) arrival(sv *survey.Survey, f *flight) error {
	failed := m.failure(sv, f)
	// A later look than that, as to arrive is to end too.
	sv = m.Fleet.Survey()
	_, exporting := f.at(sv.At(f.source))
	switch taken := ranges.Contain(sv.At(f.target).Slots, f.slots[0][0]); {
	case !taken && failed != nil:
		return wait.Hopeless(failed)
	case !taken:
		return fmt.Errorf("%d has yet to take over %s", f.target, words.Slots(f.slots))
	case exporting:
		return fmt.Errorf("%d has not heard that %d has taken its slots", f.source, f.target)
	}
	return nil
}

// giveUpAtomic clears an atomic job that has failed off the nodes. A new one that
// has moved nothing is struck off, unless a stop or another action is to take it from here.
func (t task) giveUpAtomic(ctx context.Context, job slotJob, err error) error {
	t.callOff()
	lenient, cancel := context.WithTimeout(context.Background(), chorePatience)
	defer cancel()
	_ = t.awaitClear(lenient) // The sweep sees to the rest.
	if slices.ContainsFunc(t.Fleet.Survey().Migrations(), func(m status.Migration) bool { return m.Stage == node.MigrationHandingOver }) {
		return fmt.Errorf("%w; a handover has begun, and is left to the nodes; %s", err, takeItFromHere)
	}
	// A later look than that: one survey may see the target before a handover, and the source after it.
	arrived := slotSurvey(t.Fleet.Survey()).Arrived(job.moves)
	if arrived > 0 || job.resumed || t.Life.Err() != nil || errors.Is(context.Cause(ctx), errTakenOver) {
		return fmt.Errorf("%w; the migration is called off with %d of %s moved; %s", err, arrived, input.Plural(len(job.moves), "slot"), takeItFromHere)
	}
	return errors.Join(fmt.Errorf("%w; the migration is called off, and no slot has moved", err), t.endJob(job))
}
