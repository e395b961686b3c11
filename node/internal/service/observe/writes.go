package observe

import (
	"errors"
	"fmt"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/process"
)

// calm is how long memory must stay within maxmemory before that is told. A
// node at its limit crosses it with every other command.
const calm = time.Second

// writeWatch tells when a primary starts and stops refusing writes.
type writeWatch struct {
	engine *engine.Engine
	// told is the rule of the refusal that stands, if one does.
	told event.Rule
	// settling is pending until memory has been within its limit for long enough.
	settling *process.Timer
	settled  bool
}

// WatchWrites has the node tell, at the end of a turn, that it has started or
// stopped refusing writes. CLUSTERDOWN is the cluster's to tell.
func WatchWrites(e *engine.Engine) {
	w := &writeWatch{engine: e}
	w.settling = e.Process.NewTimer(e.Process.KeyClock, func() { w.settled = true })
	e.AtTurnEnd(engine.Report, w.look)
}

func (w *writeWatch) look() {
	if w.engine.IsReplica() {
		w.told = "" // Its change of role says it all.
		return
	}
	rule, err := w.refusal()
	switch {
	case rule == event.OutOfMemory:
		w.settling.Stop()
		w.settled = false
	case w.told == event.OutOfMemory && !w.settled:
		if !w.settling.Pending() {
			w.settling.Reset(calm)
		}
		return
	}
	if rule != w.told {
		w.tell(rule, err)
	}
}

func (w *writeWatch) refusal() (event.Rule, error) {
	switch err := w.engine.WriteRefusal(); {
	case w.engine.OutOfMemory:
		return event.OutOfMemory, nil
	case err == nil:
		return "", nil
	case errors.Is(err, engine.ErrNoReplicas):
		return event.TooFewReplicas, nil
	default:
		return event.DiskError, err
	}
}

func (w *writeWatch) tell(rule event.Rule, err error) {
	p := w.engine.Process
	e := event.Event{Kind: event.WritesRefused, Rule: rule}
	switch rule {
	case event.TooFewReplicas:
		e.Grounds.MinReplicas = w.engine.Config.MinReplicasToWrite
	case event.DiskError:
		e.Grounds.Error = err.Error()
	}
	if e.Text = fmt.Sprintf("%d refuses writes: %s", p.Port(), e.Reason()); rule == "" {
		e = event.Event{Kind: event.WritesResumed, Rule: w.told, Text: fmt.Sprintf("%d no longer refuses writes", p.Port())}
	}
	w.told = rule
	p.Emit(e)
}
