package operate

import (
	"context"
	"fmt"
	"slices"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox/internal/ranges"
	"github.com/shardlab/shardlab/sandbox/internal/record"
	"github.com/shardlab/shardlab/sandbox/internal/reshard"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

const takeItFromHere = "reshard --finish or --abort takes it from here"

// planner makes a job from the slots as they are, and the job that was left unfinished.
type planner func(slots *reshard.Survey, last slotJob) (slotJob, error)

// moveSlots plans and runs a new job, which concerns some nodes for certain.
func (t task) moveSlots(ctx context.Context, concerned []int, plan func(*reshard.Survey) (slotJob, error)) error {
	if err := t.awaitClear(ctx); err != nil {
		return err
	}
	return t.runSlotJob(ctx, concerned, func(slots *reshard.Survey, last slotJob) (slotJob, error) {
		if open := slots.Open(); len(open) > 0 {
			return slotJob{}, fmt.Errorf("a reshard of %v is still open: run reshard --finish or --abort first", slotJob{moves: open})
		}
		if running := t.Fleet.Survey().Migrations(); len(running) > 0 {
			m, wayOut := running[0], "wait for it, or cancel it on the node that runs it"
			if last.atomic {
				wayOut = "run reshard --finish or --abort first"
			}
			return slotJob{}, fmt.Errorf("an atomic migration of %s from %d to %d is under way: %s", words.Slots(m.Slots), m.From, m.To, wayOut)
		}
		job, err := plan(slots)
		if err == nil && len(job.moves) > 0 && (last.mode != holdHalfway || last.atomic) && slots.Arrived(last.moves) < len(last.moves) {
			t.to.Say("note: the interrupted reshard of %v is left as it stands", last)
		}
		return job, err
	})
}

func (t task) runSlotJob(ctx context.Context, concerned []int, plan planner) error {
	if err := t.requireFormed(); err != nil {
		return err
	}
	ctx, last, release, err := t.moves.claim(ctx)
	if err != nil {
		return err
	}
	defer release()
	if err := t.awaitSettled(ctx, concerned...); err != nil {
		return err
	}
	finish := t.readyAgain()
	job, err := t.beginJob(plan, last)
	if err != nil {
		return err
	}
	if len(job.moves) == 0 {
		if job.idle != "" {
			t.to.Say("%s", job.idle)
		}
		return nil
	}
	inPlace := job.atomic && slotSurvey(t.Fleet.Survey()).Arrived(job.moves) == len(job.moves)
	keys, err := t.makeMoves(ctx, job)
	if err != nil && job.atomic {
		return t.giveUpAtomic(ctx, job, err)
	}
	if err == nil && job.mode != holdHalfway {
		err = t.endJob(job)
	}
	switch {
	case err != nil:
		return fmt.Errorf("%w; %s", err, takeItFromHere)
	case job.mode == holdHalfway && job.atomic:
		t.to.Say("holding %v before the handover, with %s copied; reshard --finish or --abort ends it", job, input.Plural(keys, "key"))
		return nil
	case job.mode == goBack && inPlace:
		return finish(ctx, "called the atomic reshard off before any slot had moved")
	case job.mode == holdHalfway:
		t.to.Say("holding %v with %s moved; reshard --finish or --abort ends it", job, input.Plural(keys, "key"))
		return nil
	case job.mode == goBack:
		return finish(ctx, fmt.Sprint("returned ", job))
	}
	return finish(ctx, fmt.Sprintf("moved %v, with %s", job, input.Plural(keys, "key")))
}

// beginJob plans a job, checks that it can be done, and writes it down.
func (t task) beginJob(plan planner, last slotJob) (slotJob, error) {
	t.moves.opening.Lock()
	defer t.moves.opening.Unlock()
	slots := slotSurvey(t.Fleet.Survey())
	job, err := plan(slots, last)
	if err != nil || len(job.moves) == 0 {
		return job, err
	}
	if err := slots.Check(job.moves, t.severed); err != nil {
		return job, err
	}
	if job.atomic {
		if err := checkAtomic(slots, job.moves); err != nil {
			return job, err
		}
	}
	moving := job.slots()
	err = t.pending.edit(func(p *pending) {
		p.Reshard = job.saved()
		// From here on, those slots are open for a reason.
		for port, closed := range p.Closed {
			p.Closed[port] = ranges.Of(slices.DeleteFunc(ranges.Numbers(closed), func(n int) bool { return ranges.Contain(moving, n) }))
		}
	})
	if err != nil {
		return job, err
	}
	t.moves.set(job)
	t.History.Act(record.Action{Line: job.line, Slots: moving, Text: fmt.Sprintf("%s: %v", job.verb, job)})
	return job, nil
}

func (t task) makeMoves(ctx context.Context, job slotJob) (keys int, err error) {
	t.to.Progress(0, len(job.moves), "moving %v", job)
	mover := &reshard.Mover{
		Cluster: slotCluster{t}, Host: t.Network.Loopback().String(), AdminKey: t.AdminKey,
		OnProgress: func(p reshard.Progress) {
			keys = p.Keys
			t.moves.advance(p, t.Clock.Now())
			t.to.Progress(p.Slots, len(job.moves), "moved %d of %s, and %s", p.Slots, input.Plural(len(job.moves), "slot"), input.Plural(p.Keys, "key"))
		},
	}
	move, hold := mover.Move, mover.Hold
	if job.atomic {
		whole := &atomicMover{task: t, onProgress: mover.OnProgress}
		move, hold = whole.move, whole.hold
	} else {
		t.callOff() // SETSLOT is refused beside an atomic migration.
	}
	switch job.mode {
	case goThrough:
		err = move(ctx, job.moves)
	case holdHalfway:
		err = hold(ctx, job.moves)
	case goBack:
		err = mover.Return(ctx, job.moves, move)
	}
	return keys, err
}

// endJob strikes a job off. A node that may have missed the closing of its slots
// keeps them open, as a real one does, so that is left for the sweep.
func (t task) endJob(job slotJob) error {
	sv, moved, faulty := t.Fleet.Survey(), job.slots(), len(t.Faults()) > 0
	err := t.pending.edit(func(p *pending) {
		p.Reshard = nil
		for _, n := range sv.Nodes {
			mayBeBehind := !n.Running() || n.Role == node.Replica && (faulty || !n.LinkUp)
			if mayBeBehind || slices.ContainsFunc(n.OpenSlots(), func(slot int) bool { return ranges.Contain(moved, slot) }) {
				p.close(n.Port, ranges.Numbers(moved))
			}
		}
	})
	if err == nil {
		t.moves.set(slotJob{})
	}
	return err
}

// close notes that a node should not have some slots open.
func (p *pending) close(port int, slots []int) {
	p.Closed[port] = ranges.Of(ranges.Distinct(append(ranges.Numbers(p.Closed[port]), slots...)))
}

// endReshard stops any job under way, runs one that takes up what is left, and
// closes what only replicas have open.
func (t task) endReshard(ctx context.Context, plan func(open []reshard.Move, last slotJob) slotJob) error {
	t.moves.stop()
	var moved bool
	err := t.runSlotJob(ctx, nil, func(slots *reshard.Survey, last slotJob) (slotJob, error) {
		open := slots.Open()
		job := plan(open, last)
		// Slots that have been opened by hand can only go key by key.
		job.atomic, job.resumed = last.atomic && len(open) == 0, true
		moved = len(job.moves) > 0
		return job, nil
	})
	if err != nil {
		return err
	}
	closed, err := t.closeOnReplicas(ctx)
	if err == nil && !moved && !closed {
		t.to.Say("no reshard is held or interrupted")
	}
	return err
}

func (t task) closeOnReplicas(ctx context.Context) (closed bool, err error) {
	sv := t.Survey()
	stray := slices.DeleteFunc(sv.Problems(nil), func(p status.Problem) bool {
		return p.Kind != status.StrayOpenSlots || sv.At(p.Nodes[0]).Role != node.Replica
	})
	if len(stray) == 0 {
		return false, nil
	}
	err = t.pending.edit(func(p *pending) {
		for _, problem := range stray {
			p.close(problem.Nodes[0], ranges.Numbers(problem.Slots))
		}
	})
	if err == nil {
		err = t.await(ctx, (*survey.Survey).Tidy)
	}
	if err != nil {
		return false, err
	}
	for _, problem := range stray {
		t.to.Say("closed %s on %d", words.Slots(problem.Slots), problem.Nodes[0])
	}
	return true, nil
}
