package operate

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/shardlab/shardlab/sandbox/internal/reshard"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
)

// moveState lets one job at a time move slots.
type moveState struct {
	// opening is held while a job begins, and by whatever must not overlap with that.
	opening sync.Mutex

	mu sync.Mutex
	// job is under way, or was left unfinished.
	job      slotJob
	progress reshard.Progress
	// interrupt and ended are nil unless a job is under way.
	interrupt context.CancelCauseFunc
	ended     chan struct{}
	// gained has the protocol time at which each node was last given slots.
	gained map[int]time.Time
}

var (
	errMoving    = errors.New("slots are being moved already: wait for that, or run reshard --abort")
	errTakenOver = errors.New("another reshard action took over")
)

// claim takes the turn to move slots. It returns the job that was left
// unfinished, if any, and a context that stop can end.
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

// stop interrupts the job under way, if there is one, and waits for its end.
func (m *moveState) stop() {
	m.mu.Lock()
	interrupt, ended := m.interrupt, m.ended
	m.mu.Unlock()
	if interrupt != nil {
		interrupt(errTakenOver)
		<-ended
	}
}

func (m *moveState) set(job slotJob) {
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

func (m *moveState) lastGain(port int) time.Time {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.gained[port]
}

// involves reports whether the job takes slots from a primary, or brings it some.
func (m *moveState) involves(sv *survey.Survey, port int) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return len(m.job.moves) > 0 && slotSurvey(sv).Involves(m.job.moves, port)
}

// Describe adds the reshard and the problems to the status of a survey.
func (o *Operator) Describe(sv *survey.Survey, s *status.Status) {
	o.moves.mu.Lock()
	job, done, held := o.moves.job, o.moves.progress, o.moves.interrupt == nil
	o.moves.mu.Unlock()
	s.Problems = sv.Problems(job.slots())
	open := slices.ContainsFunc(sv.Nodes, func(n *survey.Node) bool { return len(n.Migrating)+len(n.Importing) > 0 })
	if held && (open || len(job.moves) > 0) {
		slots := slotSurvey(sv)
		done.Slots = slots.Arrived(job.moves)
		job = job.and(slots.Open())
	}
	if job.atomic && job.mode == holdHalfway {
		done.Keys = 0 // They have only been copied.
	}
	// A held reshard with no open slot has been ended by hand.
	// An atomic one opens none, and has ended when all have arrived.
	if len(job.moves) > 0 && (open || !held || job.mode != holdHalfway || job.atomic && done.Slots < len(job.moves)) {
		from, to, _ := job.ends()
		s.Reshard = &status.ReshardStatus{From: from, To: to, Slots: job.slots(), SlotsMoved: done.Slots, KeysMoved: done.Keys, Held: held, Atomic: job.atomic}
	}
}
