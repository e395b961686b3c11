package replication

import (
	"fmt"
	"sync/atomic"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/input"
)

// exposure is a running count of the writes that would go with the process, for
// when it is killed in a stuck turn and can no longer count them.
type exposure struct {
	// writes end past the offset beyond.
	writes int
	beyond int64
	// answered is writes as it stood at the end of the last turn.
	answered atomic.Int64
}

const uncounted = -1

// safeOffset returns how far the node's writes are on its disk or on a replica.
func (r *Replication) safeOffset() int64 {
	// A replica acknowledges promptly. What it has been sent is taken to arrive, unless it is overdue.
	overdue := 250 * time.Millisecond
	if r.RealPace() {
		overdue += time.Second
	}
	safe := max(r.storage.Kept(), r.record.HandedOver)
	if safe >= r.answered {
		return safe
	}
	for _, rep := range r.replicas {
		if rep.stage == streaming && !rep.owesSince.IsZero() && r.now().Sub(rep.owesSince) < overdue {
			return r.answered
		}
	}
	for _, offset := range r.losses.acks {
		safe = max(safe, offset)
	}
	return safe
}

func (r *Replication) noteExposure() {
	e := &r.losses.exposure
	switch safe := r.safeOffset(); {
	case safe >= r.answered:
		e.beyond, e.writes = uncounted, 0
	case safe != e.beyond:
		e.beyond, e.writes = safe, r.record.Own.After(safe)
	}
	e.answered.Store(int64(e.writes))
}

// reportUnsaved runs when the process ends. Writes that are on neither its disk
// nor a replica go with it, and no later run will know that they existed.
func (r *Replication) reportUnsaved() {
	safe := r.safeOffset()
	// The writes of a turn that was cut short were never acknowledged.
	if lost := r.record.Own.After(safe) - r.record.Own.After(max(safe, r.answered)); lost > 0 {
		r.process.Emit(neverSaved(r.process.Port(), lost))
	}
}

// LossIfAbandoned returns what reportUnsaved would have said at the end of the
// last turn. It needs no turn.
func (r *Replication) LossIfAbandoned(port int) (report event.Event, ok bool) {
	lost := int(r.losses.exposure.answered.Load())
	return neverSaved(port, lost), lost > 0
}

func neverSaved(port, lost int) event.Event {
	return event.Event{Kind: event.WritesLost, Rule: event.NeverSaved, Count: lost,
		Text: fmt.Sprintf("%d goes down with %s that it had acknowledged: neither its disk nor a replica has them", port, input.Plural(lost, "write"))}
}
