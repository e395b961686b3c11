package slotpull

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/cluster/slotsync"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// state is a task's, in the words of CLUSTER MIGRATION STATUS.
type state string

// The target's states, the source's, and the last ones of both.
const (
	connecting   state = "connecting"
	accumulating state = "accumulate-buffer"
	catchingUp   state = "streaming-buffer"
	awaitingEnd  state = "wait-stream-eof"
	takingOver   state = "takeover"

	awaitingChannel state = "wait-rdbchannel"
	sendingBoth     state = "send-bulk-and-stream"
	sendingStream   state = "send-stream"
	handingOff      state = "stream-eof"

	completed state = "completed"
	cancelled state = "canceled"
	// failed is the last state of a source, and a target's until it tries again.
	failed state = "failed"
)

const never = -1

// task is one end of a migration. A target's outlasts its attempts.
type task struct {
	*commands
	notice
	migration *slotsync.Migration

	lastError string
	retries   int
	// The times are in Unix milliseconds.
	created, started, ended int64
	// announced says that the replicas have been told of this attempt.
	announced bool
	// applied is how many bytes of the writes the target has said that it has applied.
	applied int64

	// These are the target's.
	link   *slotsync.Link
	stream *engine.Session
	// unconnected is why the last attempt failed, if it never got to the snapshot.
	unconnected event.Rule

	// These are the source's.
	behind   time.Duration
	pausedAt time.Time
	pause    time.Duration
}

// add logs a task that starts, in the place of an earlier attempt at it.
func (h *commands) add(n notice) *task {
	t := &task{commands: h, notice: n, created: h.engine.Now(), started: h.engine.Now(), ended: never}
	h.tasks = slices.Insert(slices.DeleteFunc(h.tasks, func(old *task) bool { return old.id == n.id }), 0, t)
	h.trimLog()
	t.logf(config.LogNotice, "created: src=%s, dest=%s, slots=%v", t.source, t.target, t.ranges())
	return t
}

func (t *task) active() bool {
	return t.state != completed && t.state != cancelled && (t.state != failed || t.operation == importing)
}

func (t *task) describeTo(w *resp.Writer) {
	w.Map(12)
	w.Field("id", t.id)
	w.Field("slots", t.ranges().String())
	w.Field("source", t.source)
	w.Field("dest", t.target)
	w.Field("operation", string(t.operation))
	w.Field("state", string(t.state))
	w.Field("last_error", t.lastError)
	w.IntField("retries", int64(t.retries))
	w.IntField("create_time", t.created)
	w.IntField("start_time", t.started)
	w.IntField("end_time", t.ended)
	w.IntField("write_pause_ms", t.pause.Milliseconds())
}

func (t *task) logf(level config.LogLevel, format string, args ...any) {
	kind := "Migrate"
	if t.operation == importing {
		kind = "Import"
	}
	t.engine.Process.Logf(level, "%s task %s %s", kind, t.id, fmt.Sprintf(format, args...))
}

func (t *task) finish(last state) { t.state, t.ended = last, t.engine.Now() }

func (t *task) cancel() {
	if t.migration.Live() {
		t.migration.Fail(event.ByCommand, "")
	} else {
		t.Failed(slotsync.Failure{Rule: event.ByCommand}) // between two attempts
	}
}

// syncSlots is CLUSTER SYNCSLOTS.
func (h *commands) syncSlots(c *engine.Call) error {
	if s := c.Session; !s.Internal && !s.Kind.Obeyed() {
		s.CloseAfterReply()
		return resp.Error("ERR CLUSTER SYNCSLOTS subcommands are only allowed for internal clients")
	}
	switch {
	case c.Is(2, "conf"):
		return h.configure(c)
	case c.Session.Kind == engine.Primary:
		return nil
	case c.Is(2, "sync") && len(c.Args) >= 6:
		return h.startExport(c)
	case c.Is(2, "rdbchannel") && len(c.Args) == 4:
		return h.openChannel(c)
	}
	t := h.running()
	if t == nil || h.mover.Of(c.Session) != t.migration {
		return resp.ErrSyntax
	}
	switch {
	case c.Is(2, "ack") && len(c.Args) == 5 && t.operation == migrating:
		return t.acknowledged(c)
	case c.Is(2, "snapshot-eof") && t.state == accumulating:
		t.snapshotEnded(c.Session)
	case c.Is(2, "stream-eof") && t.state == awaitingEnd:
		t.state = takingOver
		t.migration.SourceGranted()
	case c.Is(2, "fail") && len(c.Args) == 4:
		t.migration.Fail(event.Refused, c.Args[3])
	default:
		return resp.Errorf("ERR SYNCSLOTS %.40s came in the state %s", c.Args[2], t.state)
	}
	return nil
}

// configure is CLUSTER SYNCSLOTS CONF option value….
func (h *commands) configure(c *engine.Call) (err error) {
	if len(c.Args) < 5 || len(c.Args)%2 == 0 {
		return c.Spec.ArityError()
	}
	for i := 3; i < len(c.Args) && err == nil; i += 2 {
		switch {
		case c.Is(i, "capa"), c.Is(i, "slot-info"): // Sizes to come are of no use to a node.
		case c.Is(i, "node-id"):
			err = h.introduce(c.Session, c.Args[i+1])
		case c.Is(i, "asm-task"):
			err = h.hear(c, c.Args[i+1])
		default:
			err = resp.Errorf("ERR Unknown option %s", c.Args[i])
		}
	}
	c.Reply.OK()
	return err
}

// Advance implements [slotsync.Protocol], as do the methods below.
func (t *task) Advance() {
	switch {
	case t.operation == migrating:
		t.tryHandOff()
	case t.state == catchingUp:
		t.catchUp()
	case t.state == awaitingEnd && t.consumed() != t.applied:
		t.acknowledge()
	}
}

func (t *task) Heartbeat() {
	switch t.state {
	case awaitingEnd:
		t.acknowledge()
	case sendingStream:
		t.keepStreaming()
	}
}

func (t *task) Failed(f slotsync.Failure) {
	if !t.active() {
		return
	}
	cause, last := explain(f)
	if f.Rule == event.OwnerChanged && t.operation == importing && t.nextSource() != nil {
		cause, last = "Source node changed", failed
	}
	t.stop(cause, last)
}

func (t *task) stop(cause string, last state) {
	t.lastError = fmt.Sprintf("%s (state: %s)", cause, t.state)
	if t.state != failed {
		t.logf(config.LogWarning, "failed: slots=%v, err=%s", t.ranges(), t.lastError)
	}
	if t.state = last; last == cancelled {
		t.finish(last)
	}
}

func (t *task) Demoted() {
	if t.active() {
		t.stop("Cancelled due to switching to replica", cancelled)
	}
	if t.followed = t; !t.announced {
		t.migration.Conclude(false)
	}
}

func (t *task) Ended(success bool) {
	if t.followed == t {
		t.followed = nil
	}
	outcome := failed
	if success {
		outcome = completed
		t.finish(completed)
		t.logf(config.LogNotice, "completed for slots: %v (%d keys)", t.ranges(), t.migration.Keys())
	}
	if !t.pausedAt.IsZero() {
		t.pause = t.engine.Process.ProtocolClock.Now().Sub(t.pausedAt)
	}
	handedOver := success && t.operation == migrating
	if t.announced && (handedOver || t.mover.Leads()) {
		t.tellReplicas(outcome)
		if handedOver || t.operation == importing {
			t.trim(t.slots)
		}
	}
	if t.announced, t.link, t.stream = false, nil, nil; t == t.running() {
		t.retry()
	}
}

func explain(f slotsync.Failure) (cause string, last state) {
	switch f.Rule {
	case event.ByCommand:
		return "Cancelled due to user request", cancelled
	case event.Flushed:
		return "Cancelled due to flushall", cancelled
	case event.OwnerChanged:
		return "Cancelled due to slots configuration updated", cancelled
	case event.LinkLost, event.OutputLimit:
		return "Main channel - Connection is closed", failed
	case event.TimedOut:
		return "Main channel - " + cmp.Or(f.Detail, "Connection timeout"), failed
	}
	return event.Event{Kind: event.MigrationFailed, Rule: f.Rule, Grounds: event.Grounds{Error: f.Detail}}.Reason(), failed
}
