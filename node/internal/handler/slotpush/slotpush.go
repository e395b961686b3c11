// Package slotpush is Valkey's atomic slot migration. CLUSTER MIGRATESLOTS has the
// source connect to the target, and they exchange these CLUSTER SYNCSLOTS:
//
//	source                                    target
//	ESTABLISH SOURCE id NAME n SLOTSRANGE …   +OK, the only reply that there is
//	ACK, the snapshot, SNAPSHOT-EOF           REQUEST-PAUSE
//	the writes since, PAUSED                  REQUEST-FAILOVER
//	FAILOVER-GRANTED                          claims the slots on the bus
//
// Both send ACK each second. The target's replicas and AOF get ESTABLISH, the
// data, and FINISH. The rest is in package slotsync.
package slotpush

import (
	"slices"

	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/cluster/slotsync"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/handler/clustercmd"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

type commands struct {
	engine *engine.Engine
	mover  *slotsync.Mover
	// jobs are the running and the recent ones, oldest first.
	jobs []*job
}

// Register binds the commands. The mover is nil when cluster mode is off.
func Register(e *engine.Engine, mover *slotsync.Mover) {
	h := &commands{engine: e, mover: mover}
	handlers := map[string]engine.Handler{
		"cluster|cancelslotmigrations": h.cancel,
		"cluster|flushslot":            h.flushSlot,
		"cluster|getslotmigrations":    h.list,
		"cluster|migrateslots":         h.migrate,
		"cluster|syncslots":            h.syncSlots,
	}
	h.registerInfo()
	if mover == nil {
		e.Handle(clustercmd.Disabled(handlers))
		return
	}
	e.Handle(handlers)
	mover.Cluster.SlotGuard = h.setSlotRefusal
	e.Hooks.Saving.Add(h.saveImports)
	e.Hooks.Installed.Add(h.loadImports)
	e.Hooks.StatsReset.Add(func() { mover.BytesIn, mover.BytesOut = 0, 0 })
}

func (h *commands) registerInfo() {
	h.engine.AddInfo("memory", func(info *engine.Info) {
		info.Int("mem_cluster_slot_import", h.mover.Memory(engine.Importer))
		info.Int("mem_cluster_slot_export", h.mover.Memory(engine.Exporter))
	})
	h.engine.AddInfo("persistence", func(info *engine.Info) {
		info.Flag("slot_migration_fork_in_progress", slices.ContainsFunc(h.mover.Running(), func(x *slotsync.Migration) bool {
			return x.Outgoing && x.Stage == slotsync.Copying && !x.SnapshotSent
		}))
	})
	h.engine.AddInfo("stats", func(info *engine.Info) {
		var in, out int64
		if h.mover != nil {
			in, out = h.mover.BytesIn, h.mover.BytesOut
		}
		info.Int64("total_net_cluster_slot_import_bytes", in)
		info.Int64("total_net_cluster_slot_export_bytes", out)
	})
}

func (h *commands) state() *cluster.State { return h.mover.Cluster.State() }

func (h *commands) setSlotRefusal(int) error {
	switch {
	case !h.mover.Importing().Empty():
		return resp.Error("ERR Slot import in progress.")
	case !h.mover.Exporting().Empty():
		return resp.Error("ERR Slot export in progress.")
	}
	return nil
}

// startRefusal returns why this node can be neither end of a new migration, or nil.
func (h *commands) startRefusal() error {
	switch migrating, importing := h.state().OpenSlots(); {
	case !h.state().Myself().IsPrimary():
		return resp.Error("ERR Slot migration can only be used on primary nodes.")
	case len(importing) > 0:
		return resp.Error("ERR Slots are being manually imported")
	case len(migrating) > 0:
		return resp.Error("ERR Slots are being manually migrated")
	}
	return nil
}

func (h *commands) list(c *engine.Call) error {
	h.trimLog()
	c.Reply.Array(len(h.jobs))
	for _, j := range slices.Backward(h.jobs) {
		j.describeTo(c.Reply)
	}
	return nil
}

// trimLog forgets the oldest of the jobs that have finished.
func (h *commands) trimLog() {
	surplus := len(h.jobs) - h.engine.Config.ClusterSlotMigrationLogMaxLen
	h.jobs = slices.DeleteFunc(h.jobs, func(j *job) bool {
		if surplus <= 0 || !j.state.finished() {
			return false
		}
		surplus--
		return true
	})
}

// flushSlot is CLUSTER FLUSHSLOT slot [ASYNC|SYNC].
func (h *commands) flushSlot(c *engine.Call) error {
	if len(c.Args) > 4 {
		return c.SubcommandError()
	}
	at, err := clustercmd.SlotArg(c, 2)
	if err != nil {
		return err
	}
	if len(c.Args) == 4 && !c.Is(3, "async") && !c.Is(3, "sync") {
		return resp.ErrSyntax
	}
	c.CountChanges(h.engine.EmptySlots(slotset.Of(at), config.NotifyGeneric))
	c.Reply.OK()
	return nil
}
