package engine

import (
	"slices"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/system/process"
)

// Pause is how much a pause holds back.
type Pause uint8

// The pauses, from the mildest. Any pause also stops expiry and eviction, so
// that the replication offset stands still.
const (
	NotPaused Pause = iota
	PauseWrites
	PauseAll
)

// Pauser is who asked for a pause. Each times its own, and the strictest holds.
type Pauser uint8

// The pausers.
const (
	ByClient Pauser = iota
	ByFailover
	ByShutdown
	ByMigration
	pausers
)

type pauses struct {
	by        [pausers]Pause
	endedBy   [pausers]*process.Timer
	strictest Pause
	postponed []*Session
}

// SetPause starts, changes or ends a pause. Requests that it held are tried again.
func (e *Engine) SetPause(by Pauser, pause Pause) {
	p := &e.pauses
	was := p.strictest
	p.by[by] = pause
	if p.strictest = slices.Max(p.by[:]); p.strictest < was {
		e.runnable = append(e.runnable, p.postponed...)
		p.postponed = nil
	}
	if pause == NotPaused {
		for _, s := range e.sessions {
			if s.Kind == Primary && by == ByClient || s.Kind == Importer {
				s.wakeLater()
			}
		}
	}
}

// TimePause names the timer that ends a pauser's pauses, for INFO.
func (e *Engine) TimePause(by Pauser, timer *process.Timer) { e.pauses.endedBy[by] = timer }

// ReportPause adds the strictest pause to INFO. Of several such, it takes the one that ends last.
func (e *Engine) ReportPause(i *Info) {
	reasons := [pausers]string{
		ByClient: "client_pause", ByFailover: "failover_in_progress", ByShutdown: "shutdown_in_progress", ByMigration: "slot_migration_in_progress",
	}
	p, reason, left := &e.pauses, "none", int64(0)
	for by, pause := range p.by {
		if ms := p.endedBy[by].Left().Milliseconds(); pause != NotPaused && pause == p.strictest && ms >= left {
			reason, left = reasons[by], ms
		}
	}
	i.Text("paused_reason", reason)
	i.Text("paused_actions", [...]string{NotPaused: "none", PauseWrites: "write", PauseAll: "all"}[p.strictest])
	i.Int64("paused_timeout_milliseconds", left)
}

// PausedBy returns the pause that one pauser holds.
func (e *Engine) PausedBy(by Pauser) Pause { return e.pauses.by[by] }

// WritesPaused reports whether the data must not change.
func (e *Engine) WritesPaused() bool { return e.pauses.strictest != NotPaused }

func (e *Engine) mustPostpone(c *Call) bool {
	if !e.WritesPaused() || !c.Session.answered() {
		return false
	}
	return e.pauses.strictest == PauseAll || c.demands().some.Any(command.Write|command.MayReplicate)
}

func (s *Session) postpone(c *Call) {
	p := &s.engine.pauses
	p.postponed = append(p.postponed, s)
	s.wait = &wait{call: c.detach(), postponed: true, onEnd: func() {
		p.postponed = slices.DeleteFunc(p.postponed, func(other *Session) bool { return other == s })
	}}
}
