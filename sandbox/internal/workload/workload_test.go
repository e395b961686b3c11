package workload

import (
	"context"
	"os"
	"testing"
	"time"
)

// unended is a context whose timer has yet to fire.
type unended struct {
	context.Context
	deadline time.Time
}

func (c unended) Deadline() (time.Time, bool) { return c.deadline, true }

func TestARequestThatMeetsTheLoadsOwnDeadlineHasNotFailed(t *testing.T) {
	for left, want := range map[time.Duration]int64{0: 0, time.Hour: 1} {
		w := New(Config{})
		w.record(unended{t.Context(), time.Now().Add(left)}, os.ErrDeadlineExceeded, &w.stats.Reads, &w.stats.ReadErrors, nil)
		if got := w.Stats().ReadErrors; got != want || (w.Err() != nil) != (want > 0) {
			t.Errorf("with %v left it counts %d errors, and says %v", left, got, w.Err())
		}
	}
}
