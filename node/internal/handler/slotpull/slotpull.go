// Package slotpull is Redis's atomic slot migration, as its program can be seen to
// speak it. CLUSTER MIGRATION IMPORT has the target make two connections to the
// source, log in to each with the cluster's secret, and send CLUSTER SYNCSLOTS:
//
//	target                          source
//	CONF NODE-ID id                 +OK
//	SYNC task start end…            +RDBCHANNELSYNCSLOTS, and later the writes
//	RDBCHANNEL task (on the other)  +SLOTSSNAPSHOT, the snapshot, SNAPSHOT-EOF
//	ACK wait-stream-eof offset      pauses once that is close enough, STREAM-EOF
//	claims the slots on the bus
//
// A node runs one task at a time, and a target tries again until it is cancelled.
// Replicas hear of a task by CONF ASM-TASK, and of keys to delete by TRIMSLOTS. The
// rest is in package slotsync.
package slotpull

import (
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/cluster/slotsync"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/handler/clustercmd"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
	"github.com/shardlab/shardlab/node/slot"
)

const errUnknownArgument resp.Error = "ERR unknown argument"

type commands struct {
	engine *engine.Engine
	mover  *slotsync.Mover
	// tasks are the running one, if any, and the recent ones, newest first.
	tasks []*task
	// followed is the import that the node's primary runs.
	followed *task
	// callers are the nodes that sessions have said that they are.
	callers   map[*engine.Session]*cluster.Node
	inputPeak int
}

// Register binds the commands. The mover is nil when cluster mode is off.
func Register(e *engine.Engine, mover *slotsync.Mover) {
	h := &commands{engine: e, mover: mover, callers: map[*engine.Session]*cluster.Node{}}
	handlers := map[string]engine.Handler{"cluster|migration": h.manage, "cluster|syncslots": h.syncSlots, "trimslots": h.trimSlots}
	e.AddInfo("memory", h.memoryInfo)
	e.HandleDebug("mark-internal-client", engine.DebugCommand{
		Arity: -2, Usage: "[UNMARK]", Run: markInternal,
		Summary: "Treat this connection as one from another node of the cluster, or no longer.",
	})
	if mover == nil {
		e.Handle(clustercmd.Disabled(handlers))
		return
	}
	e.Handle(handlers)
	e.Hooks.ClusterSecret = func() string { return h.view().Secret() }
	e.Hooks.SessionClosed.Add(func(s *engine.Session) { delete(h.callers, s) })
	e.Hooks.Saving.Add(h.saveImport)
	e.Hooks.Installed.Add(h.loadImport)
	mover.Cluster.SlotGuard = h.setSlotRefusal
	mover.Cluster.MoreInfo.Add(h.clusterInfo)
}

func markInternal(c *engine.Call) error {
	if len(c.Args) > 3 || len(c.Args) == 3 && !c.Is(2, "unmark") {
		return c.SubcommandError()
	}
	c.Session.Internal = len(c.Args) == 2
	c.Reply.OK()
	return nil
}

func (h *commands) view() *cluster.State { return h.mover.Cluster.State() }

// running returns the task that is running, or nil.
func (h *commands) running() *task {
	if len(h.tasks) > 0 && h.tasks[0].active() {
		return h.tasks[0]
	}
	return nil
}

func (h *commands) memoryInfo(info *engine.Info) {
	var input int
	if t := h.running(); t != nil {
		input = t.waiting()
	}
	info.Int("mem_cluster_slot_migration_output_buffer", h.mover.Memory(engine.Exporter))
	info.Int("mem_cluster_slot_migration_input_buffer", input)
	info.Int("mem_cluster_slot_migration_input_buffer_peak", max(h.inputPeak, input))
}

func (h *commands) clusterInfo(info *engine.Info) {
	info.Flag("cluster_slot_migration_active_tasks", h.running() != nil)
	// A node deletes the keys of slots at once, and never bit by bit.
	for _, field := range []string{
		"active_trim_running", "active_trim_current_job_keys", "active_trim_current_job_trimmed",
		"stats_active_trim_started", "stats_active_trim_completed", "stats_active_trim_cancelled",
	} {
		info.Int("cluster_slot_migration_"+field, 0)
	}
}

func (h *commands) setSlotRefusal(at int) error {
	if t := h.running(); t != nil && t.migration.Slots.Contains(at) {
		return resp.Errorf("ERR Slot %d is currently in an active atomic slot migration. CLUSTER SETSLOT cannot be used at this time. "+
			"To perform a legacy slot migration instead, first cancel the ongoing task with CLUSTER MIGRATION CANCEL", at)
	}
	return nil
}

// manage is CLUSTER MIGRATION.
func (h *commands) manage(c *engine.Call) error {
	switch {
	case c.Is(2, "import"):
		return h.startImport(c)
	case !c.Is(2, "status") && !c.Is(2, "cancel"), !c.Is(3, "id") && !c.Is(3, "all"):
		return errUnknownArgument
	case c.Is(3, "id") && len(c.Args) != 5, c.Is(3, "all") && len(c.Args) != 4:
		return c.Spec.ArityError()
	}
	h.trimLog()
	chosen := slices.DeleteFunc(slices.Clone(h.tasks), func(t *task) bool { return c.Is(3, "id") && t.id != c.Args[4] })
	if c.Is(2, "cancel") {
		t := h.running()
		found := slices.Contains(chosen, t)
		if found {
			t.cancel()
		}
		c.Reply.Flag(found)
		return nil
	}
	c.Reply.Array(len(chosen))
	for _, t := range chosen {
		t.describeTo(c.Reply)
	}
	return nil
}

func (h *commands) trimLog() {
	most := h.engine.Config.SlotMigrationArchivedTasks
	if h.running() != nil {
		most++
	}
	h.tasks = h.tasks[:min(len(h.tasks), most)]
}

// parseSlots parses the rest of the arguments as pairs of slots.
func parseSlots(c *engine.Call, from int) (slots slotset.Set, err error) {
	if count := len(c.Args) - from; count <= 0 || count%2 != 0 {
		return nil, c.Spec.ArityError()
	}
	for i := from; i < len(c.Args); i += 2 {
		var r slot.Range
		if r[0], err = clustercmd.SlotArg(c, i); err != nil {
			return nil, err
		}
		if r[1], err = clustercmd.SlotArg(c, i+1); err != nil {
			return nil, err
		}
		if r[0] > r[1] {
			return nil, resp.Errorf("ERR start slot number %d is greater than end slot number %d", r[0], r[1])
		}
		if twice := slots.Intersect(slotset.Set{r}); !twice.Empty() {
			return nil, resp.Errorf("ERR Slot %d specified multiple times", twice[0][0])
		}
		slots = slots.Union(slotset.Set{r})
	}
	return slots, nil
}

// startRefusal returns why this node can be neither end of a new task, or nil.
func (h *commands) startRefusal() error {
	switch migrating, importing := h.view().OpenSlots(); {
	case !h.view().Myself().IsPrimary():
		return resp.Error("ERR slot migration not allowed on replica.")
	case len(migrating)+len(importing) > 0:
		return resp.Error("ERR all slot states must be STABLE to start a slot migration task.")
	}
	return nil
}

// trimSlots is TRIMSLOTS RANGES count start end….
func (h *commands) trimSlots(c *engine.Call) error {
	if !c.Is(1, "ranges") {
		return resp.Error("ERR missing ranges argument")
	}
	count, err := c.Int(2)
	if err != nil {
		return err
	}
	if given := len(c.Args) - 3; given%2 != 0 || count != int64(given/2) {
		return resp.Error("ERR invalid number of ranges")
	}
	slots, err := parseSlots(c, 3)
	if err != nil {
		return err
	}
	if served := slots.Minus(h.mover.Unserved(slots)); !served.Empty() && !c.Obeying() {
		return resp.Errorf("ERR the slot %d is served by this node", served[0][0])
	}
	for _, x := range h.mover.Running() {
		if !x.Outgoing && !x.Slots.Intersect(slots).Empty() {
			x.Fail(event.BadStream, "TRIMSLOTS has deleted the keys so far")
		}
	}
	c.CountChanges(h.engine.EmptySlots(slots, 0))
	c.Propagate(c.Args...)
	c.Reply.OK()
	return nil
}

// trim deletes this node's keys in those of some slots that it does not serve.
func (h *commands) trim(slots slotset.Set) {
	e, unserved := h.engine, h.mover.Unserved(slots)
	if unserved.Empty() {
		return
	}
	e.Atomically(func() {
		e.EmptySlots(unserved, 0)
		e.Emit(engine.Everywhere, append([]string{"TRIMSLOTS", "RANGES", strconv.Itoa(len(unserved))}, slotsync.Ranges(unserved).Args()...)...)
	})
}
