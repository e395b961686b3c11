package sandbox

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/shardlab/shardlab/sandbox/internal/reshard"
)

// slotJob is some moves and the way to make them.
type slotJob struct {
	verb  string
	moves []reshard.Move
	mode  moveMode
	// idle is what to say if there are no moves.
	idle string
}

type moveMode uint8

const (
	goThrough moveMode = iota
	holdHalfway
	goBack
)

// and adds the moves of slots that the job does not have yet.
func (j slotJob) and(moves []reshard.Move) slotJob {
	has := map[int]bool{}
	for _, move := range j.moves {
		has[move.Slot] = true
	}
	j.moves = slices.Concat(j.moves, slices.DeleteFunc(moves, func(move reshard.Move) bool { return has[move.Slot] }))
	j.idle = "no reshard is held or interrupted"
	return j
}

// ends returns the ports that the job's slots leave and go to, and the slots.
func (j slotJob) ends() (from, to, slots []int) {
	for _, move := range j.moves {
		from, to, slots = append(from, move.From[0]), append(to, move.To[0]), append(slots, move.Slot)
	}
	distinct := func(numbers []int) []int { return slices.Compact(slices.Sorted(slices.Values(numbers))) }
	return distinct(from), distinct(to), distinct(slots)
}

func (j slotJob) String() string {
	from, to, slots := j.ends()
	what := plural(len(slots), "slot")
	if len(slots) == 1 {
		what = fmt.Sprint("slot ", slots[0])
	}
	return fmt.Sprintf("%s from %s to %s", what, joinPorts(from), joinPorts(to))
}

// moveState lets one job at a time move slots.
type moveState struct {
	mu sync.Mutex
	// job is under way, or was left unfinished. The nodes know which slots are
	// open, but only this knows which were still to be opened.
	job      slotJob
	progress reshard.Progress
	// interrupt and ended are nil unless a job is under way.
	interrupt context.CancelCauseFunc
	ended     chan struct{}
	// gained has the protocol time at which each node was last given slots.
	gained map[int]time.Time
}

var errMoving = errors.New("slots are being moved already: wait for that, or run reshard --abort")

// moveSlots plans and runs a new job.
func (s *Sandbox) moveSlots(ctx context.Context, plan func(*reshard.Survey) (slotJob, error)) error {
	return s.runSlotJob(ctx, func(sv *reshard.Survey, _ slotJob) (slotJob, error) {
		if open := sv.Open(); len(open) > 0 {
			return slotJob{}, fmt.Errorf("a reshard of %v is still open: run reshard --finish or --abort first", slotJob{moves: open})
		}
		return plan(sv)
	})
}

// endReshard stops any job under way, and runs one that takes up what is left.
func (s *Sandbox) endReshard(ctx context.Context, plan func(open []reshard.Move, last slotJob) slotJob) error {
	s.moves.mu.Lock()
	interrupt, ended := s.moves.interrupt, s.moves.ended
	s.moves.mu.Unlock()
	if interrupt != nil {
		interrupt(errors.New("another reshard action took over"))
		<-ended
	}
	return s.runSlotJob(ctx, func(sv *reshard.Survey, last slotJob) (slotJob, error) { return plan(sv.Open(), last), nil })
}

func (s *Sandbox) runSlotJob(ctx context.Context, plan func(sv *reshard.Survey, last slotJob) (slotJob, error)) error {
	if s.ctx.Err() != nil {
		return ErrNotRunning
	}
	if !s.survey().formed() {
		return errUnformed
	}
	ctx, last, release, err := s.moves.claim(ctx)
	if err != nil {
		return err
	}
	defer release()
	cluster := slotCluster{s}
	sv := reshard.NewSurvey(cluster.Members())
	job, err := plan(sv, last)
	if err == nil {
		err = sv.Check(job.moves)
	}
	if err != nil {
		return err
	}
	if len(job.moves) == 0 {
		if job.idle != "" {
			say(ctx, "%s", job.idle)
		}
		return nil
	}

	waitReady := s.readyAgain()
	s.record(0, "%s: %v", job.verb, job)
	s.moves.begin(job)
	progress(ctx, 0, len(job.moves), "moving %v", job)
	var keys int
	mover := &reshard.Mover{
		Cluster: cluster, Host: s.network.Loopback().String(), Password: get(s.config, "requirepass"),
		OnProgress: func(p reshard.Progress) {
			keys = p.Keys
			s.moves.advance(p, s.clock.Now())
			progress(ctx, p.Slots, len(job.moves), "moved %d of %s, and %s", p.Slots, plural(len(job.moves), "slot"), plural(p.Keys, "key"))
		},
	}
	run := [...]func(context.Context, []reshard.Move) error{goThrough: mover.Move, holdHalfway: mover.Hold, goBack: mover.Return}[job.mode]
	if err := run(ctx, job.moves); err != nil {
		return fmt.Errorf("%w; reshard --finish or --abort takes it from here", err)
	}
	if job.mode == holdHalfway {
		say(ctx, "holding %v with %s moved; reshard --finish or --abort ends it", job, plural(keys, "key"))
		return nil
	}
	s.moves.begin(slotJob{})
	if err := waitReady(ctx); err != nil {
		return err
	}
	if job.mode == goBack {
		say(ctx, "returned %v", job)
	} else {
		say(ctx, "moved %v, with %s", job, plural(keys, "key"))
	}
	return nil
}

// claim takes the turn to move slots. It returns the job that was left
// unfinished, if any, and a context that endReshard can end.
func (m *moveState) claim(ctx context.Context) (_ context.Context, last slotJob, release func(), err error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.interrupt != nil {
		return nil, slotJob{}, nil, errMoving
	}
	ctx, m.interrupt = context.WithCancelCause(ctx)
	m.ended = make(chan struct{})
	return ctx, m.job, func() {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.interrupt(nil)
		close(m.ended)
		m.interrupt, m.ended = nil, nil
	}, nil
}

func (m *moveState) begin(job slotJob) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.job, m.progress = job, reshard.Progress{}
}

func (m *moveState) advance(p reshard.Progress, now time.Time) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.gained == nil {
		m.gained = map[int]time.Time{}
	}
	m.progress, m.gained[p.Gainer] = p, now
}

func (s *Sandbox) describeReshard(status *Status) {
	s.moves.mu.Lock()
	job, done, held := s.moves.job, s.moves.progress, s.moves.interrupt == nil
	s.moves.mu.Unlock()
	open := slices.ContainsFunc(status.Nodes, func(n NodeStatus) bool { return len(n.Migrating)+len(n.Importing) > 0 })
	if held && open {
		job = job.and(reshard.NewSurvey(slotCluster{s}.Members()).Open())
	}
	// A held reshard with no open slot has been ended by hand.
	if len(job.moves) > 0 && (open || !held || job.mode != holdHalfway) {
		from, to, slots := job.ends()
		status.Reshard = &ReshardStatus{From: from, To: to, Slots: toRanges(slots), SlotsMoved: done.Slots, KeysMoved: done.Keys, Held: held}
	}
}
