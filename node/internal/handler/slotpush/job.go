package slotpush

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/cluster/slotsync"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// state is a job's, in the words of CLUSTER GETSLOTMIGRATIONS.
type state string

// The source's states, the target's, and the last ones of both.
const (
	connecting     state = "connecting"
	authenticating state = "reading-auth-response"
	establishing   state = "reading-establish-response"
	snapshotting   state = "snapshotting"
	replicating    state = "replicating"
	waitingToPause state = "waiting-to-pause"
	paused         state = "failover-paused"

	waitingForAck      state = "waiting-for-ack"
	receivingSnapshot  state = "receiving-snapshot"
	waitingForPaused   state = "waiting-for-paused"
	failoverRequested  state = "failover-requested"
	cleaningUp         state = "cleaning-up"
	occurringOnPrimary state = "occurring-on-primary"

	granted   state = "failover-granted"
	succeeded state = "success"
	cancelled state = "cancelled"
	failed    state = "failed"
)

func (s state) finished() bool { return s == succeeded || s == cancelled || s == failed }

// job is one end of a migration, and stays in the log after it.
type job struct {
	*commands
	migration *slotsync.Migration
	name      string
	ranges    slotsync.Ranges
	exports   bool
	// source and target are IDs, and empty for an import that is only followed.
	source, target string

	state   state
	message string
	// The times are in Unix seconds.
	created, updated, acked int64
	// polling says that a timer will have the source look at its backlog again.
	polling bool
}

// add puts a job in the log, and returns the plan for its migration.
func (h *commands) add(j *job) slotsync.Plan {
	j.commands, j.created = h, h.engine.Now()/1000
	j.updated, j.acked = j.created, j.created
	h.jobs = append(h.jobs, j)
	h.trimLog()
	return slotsync.Plan{Name: j.name, Slots: j.ranges.Set(), Protocol: j}
}

func (j *job) operation() string {
	if j.exports {
		return "EXPORT"
	}
	return "IMPORT"
}

func (j *job) String() string {
	peer := "source_node_id: " + cmp.Or(j.source, "unknown")
	if j.exports {
		peer = "target_node_id: " + j.target
	}
	return fmt.Sprintf("{name: %s, operation: %s, %s, slots: %v}", j.name, strings.ToLower(j.operation()), peer, j.ranges)
}

func (j *job) describeTo(w *resp.Writer) {
	if j.source == "" {
		w.Map(10)
	} else {
		w.Map(12)
	}
	w.Field("name", j.name)
	w.Field("operation", j.operation())
	w.Field("slot_ranges", j.ranges.String())
	if j.source != "" {
		w.Field("target_node", j.target)
		w.Field("source_node", j.source)
	}
	w.IntField("create_time", j.created)
	w.IntField("last_update_time", j.updated)
	w.IntField("last_ack_time", j.acked)
	w.Field("state", string(j.state))
	w.Field("message", j.message)
	w.IntField("cow_size", 0)
	w.IntField("remaining_repl_size", int64(j.migration.Backlog()))
}

func (j *job) logf(level config.LogLevel, format string, args ...any) {
	j.engine.Process.Logf(level, format, args...)
}

func (j *job) enter(next state) {
	j.logf(config.LogNotice, "Slot migration %v state transition: %s -> %s", j, j.state, next)
	j.state, j.updated = next, j.engine.Now()/1000
	if level := config.LogNotice; next.finished() {
		if next == failed {
			level = config.LogWarning
		}
		j.logf(level, "Slot migration %v finished. State: %s, Message: %s", j, next, cmp.Or(j.message, "none"))
	}
}

func (j *job) say(word string) { j.migration.Send("CLUSTER", "SYNCSLOTS", word) }

// fail gives up with a message that the rule alone does not tell.
func (j *job) fail(rule event.Rule, detail, message string) {
	j.message = message
	j.migration.Fail(rule, detail)
}

// syncSlots is CLUSTER SYNCSLOTS.
func (h *commands) syncSlots(c *engine.Call) error {
	switch {
	case c.Is(2, "establish"):
		return h.establish(c)
	case c.Is(2, "finish"):
		return h.finish(c)
	case c.Is(2, "capa") || c.Session.Kind == engine.Primary: // A real target passes all of the talk on to its replicas.
		return nil
	}
	word := strings.ToUpper(c.Args[2])
	step, known := steps[word]
	x := h.mover.Of(c.Session)
	switch {
	case x == nil && known:
		return resp.Errorf("ERR CLUSTER SYNCSLOTS %s should only be used by slot migration clients", word)
	case x == nil:
		return resp.ErrSyntax
	}
	switch j, _ := x.Protocol.(*job); {
	case !known:
		j.fail(event.BadStream, fmt.Sprintf("SYNCSLOTS %.40q is unknown", word), "Unknown SYNCSLOTS subcommand used")
	case step.from != "" && step.from != j.current():
		j.fail(event.BadStream, fmt.Sprintf("SYNCSLOTS %s came in the state %s", word, j.state), "Unexpected state machine transition")
	default:
		step.take(j)
	}
	return nil
}

// steps has what the other end may say, and in which state of this end.
var steps = map[string]struct {
	from state
	take func(*job)
}{
	"ACK":              {"", (*job).acknowledged},
	"SNAPSHOT-EOF":     {receivingSnapshot, (*job).requestPause},
	"REQUEST-PAUSE":    {replicating, (*job).awaitPause},
	"PAUSED":           {waitingForPaused, (*job).requestFailover},
	"REQUEST-FAILOVER": {paused, (*job).grant},
	"FAILOVER-GRANTED": {failoverRequested, (*job).takeOver},
}

func (j *job) current() state {
	if j.state == snapshotting && j.migration.SnapshotSent {
		j.enter(replicating)
	}
	return j.state
}

func (j *job) acknowledged() {
	if j.acked = j.engine.Now() / 1000; j.state == waitingForAck {
		j.enter(receivingSnapshot)
		j.migration.ExpectSnapshot()
	}
}

// Advance implements [slotsync.Protocol], as do the methods below.
func (j *job) Advance() {
	if j.current() == waitingToPause {
		j.tryPause()
	}
}

func (j *job) Heartbeat() {
	// Before the snapshot the other end expects replies, and behind a backlog there is no need.
	if x := j.migration; j.exports && x.SnapshotSent && x.Backlog() == 0 || !j.exports && j.state != waitingForAck {
		j.say("ACK")
	}
}

func (j *job) Failed(f slotsync.Failure) {
	j.message = cmp.Or(j.message, j.explain(f))
	switch {
	case f.Rule == event.ByCommand:
		j.enter(cancelled)
	case j.exports:
		if f.Rule == event.PauseExpired && j.state == granted {
			j.logf(config.LogWarning, "Write loss risk! The target of slot migration %v may still claim its slots, and the writes from now on would then be lost", j)
		}
		j.enter(failed)
	case j.mover.Leads():
		j.enter(cleaningUp)
	}
}

func (j *job) Demoted() {
	j.source, j.target, j.message = "", "", ""
	j.enter(occurringOnPrimary)
}

func (j *job) Ended(success bool) {
	last := failed
	if success {
		last = succeeded
	}
	switch {
	case j.exports && success:
		j.discardUnserved()
	case j.exports:
		return
	case j.mover.Leads():
		j.discardUnserved()
		j.tellReplicas(last)
	}
	j.enter(last)
}

func (j *job) discardUnserved() {
	for at := range j.mover.Unserved(j.migration.Slots).All() {
		j.engine.DiscardSlot(at, 0)
	}
}

// explain has the messages that tools match.
func (j *job) explain(f slotsync.Failure) string {
	peer, owner := "source", "source node"
	if j.exports {
		peer, owner = "target", "myself"
	}
	switch f.Rule {
	case event.Unreachable:
		cause := f.Detail[strings.LastIndex(f.Detail, ":")+1:]
		return "Unable to connect to target node: " + capitalised(strings.TrimSpace(cause))
	case event.LinkLost, event.OutputLimit:
		return fmt.Sprintf("Connection lost to %s. Check CLUSTER GETSLOTMIGRATIONS on the %[1]s node for more information.", peer)
	case event.TimedOut:
		return "Timed out after too long with no interaction"
	case event.OutOfMemory:
		return "Ran out of memory (OOM) during slot import"
	case event.BadStream:
		return "Failed to process command during slot migration. Check logs for more information"
	case event.Flushed:
		return "Data was flushed"
	case event.OwnerChanged:
		return "Slots are no longer owned by " + owner
	case event.FailedOver:
		return "A failover occurred during slot import"
	case event.Restarted:
		return "Process restarted"
	case event.PauseExpired:
		if j.state == granted {
			return "Unpaused before migration completed (migration may have succeeded with lost writes)"
		}
		return "Timed out before streaming completed"
	}
	return ""
}

func capitalised(text string) string {
	first := min(len(text), 1)
	return strings.ToUpper(text[:first]) + text[first:]
}
