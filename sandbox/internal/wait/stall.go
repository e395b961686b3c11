package wait

import (
	"fmt"
	"time"

	"github.com/shardlab/shardlab/sandbox/internal/failure"
)

// stall judges whether one wait can still end.
type stall struct {
	w *Waiter
	// timed says that the caller's own timeout stands in for patience.
	timed bool
	seen  map[string]bool
	// wall and protocol are the times of the last progress.
	wall, protocol time.Time
	// lastingSince is zero unless every look since then has found a lasting state.
	lastingSince time.Time
}

// verdict returns the error with which to give up, or nil. A nil stall never does.
func (s *stall) verdict(missing error, held bool) error {
	if s == nil {
		return nil
	}
	now := time.Now()
	if text := missing.Error(); held || !s.seen[text] {
		s.seen[text], s.wall, s.protocol = true, now, s.w.Now()
	}
	switch {
	case held || !failure.IsLasting(missing):
		s.lastingSince = time.Time{}
	case s.lastingSince.IsZero():
		s.lastingSince = now
	case now.Sub(s.lastingSince) >= confirmFor:
		return missing
	}
	patience := s.w.Patience
	if failure.IsSlow(missing) {
		patience *= slowFactor
	}
	if s.timed || min(now.Sub(s.wall), s.w.Now().Sub(s.protocol)) < patience {
		return nil
	}
	return fmt.Errorf("%w, and nothing has moved for %v: status and events show why, and --timeout waits longer", missing, patience)
}
