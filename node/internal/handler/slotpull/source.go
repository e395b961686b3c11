package slotpull

import (
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/cluster/slotsync"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/durability/lineage"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

const (
	errBadTaskID resp.Error = "ERR Invalid task id"
	errNoOwnConn resp.Error = "ERR CLUSTER SYNCSLOTS needs a connection of its own"
	nodeIDLength            = 40
)

func (h *commands) introduce(s *engine.Session, id string) error {
	switch caller := h.view().Lookup(id); {
	case len(id) != nodeIDLength:
		return resp.Errorf("ERR Invalid node id length %d", len(id))
	case caller == nil || caller == h.view().Myself():
		return resp.Errorf("ERR Node %s is no other member of the cluster", id)
	default:
		h.callers[s] = caller
		return nil
	}
}

// startExport is CLUSTER SYNCSLOTS SYNC task start end….
func (h *commands) startExport(c *engine.Call) error {
	id, target, running := c.Args[3], h.callers[c.Session], h.running()
	slots, err := parseSlots(c, 4)
	if err == nil {
		err = h.startRefusal()
	}
	switch {
	case err != nil:
		return err
	case !c.CanWait():
		return errNoOwnConn
	case !lineage.ValidID(id):
		return errBadTaskID
	case target == nil:
		return resp.Error("ERR CLUSTER SYNCSLOTS CONF NODE-ID must come first")
	case !h.mover.Unserved(slots).Empty():
		return resp.Error("ERR This node is not the owner of the slots")
	case running != nil && (running.id != id || running.operation != migrating):
		return resp.Error("ERR Another ASM task is already in progress")
	case running != nil:
		running.migration.Fail(event.LinkLost, "") // The target has noticed that first.
	}
	t := h.add(notice{
		id: id, operation: migrating, state: awaitingChannel, slots: slots,
		source: h.view().Myself().ID().String(), target: target.ID().String(),
	})
	t.migration = h.mover.Export(slotsync.Plan{Name: id, Slots: slots, Peer: target, Protocol: t})
	t.migration.Adopt(c.Session, engine.Exporter)
	t.migration.TalkOver(c.Session)
	t.tellReplicas(awaitingChannel)
	c.Reply.Simple("RDBCHANNELSYNCSLOTS")
	return nil
}

// openChannel is CLUSTER SYNCSLOTS RDBCHANNEL task. Its reply leaves with the snapshot.
func (h *commands) openChannel(c *engine.Call) error {
	t := h.running()
	switch {
	case t == nil || t.id != c.Args[3] || t.state != awaitingChannel:
		return errBadTaskID
	case !c.CanWait():
		return errNoOwnConn
	}
	functions := rdb.DumpFunctions(h.engine.LibrarySources(), c.Config)
	t.state = sendingBoth
	t.migration.Adopt(c.Session, engine.Exporter)
	t.migration.SendSnapshot(c.Session, resp.AppendRequest([]byte("+SLOTSSNAPSHOT\r\n"), "FUNCTION", "RESTORE", string(functions), "REPLACE"))
	return nil
}

// acknowledged is CLUSTER SYNCSLOTS ACK state offset.
func (t *task) acknowledged(c *engine.Call) (err error) {
	if t.applied, err = c.Int(4); err != nil {
		return err
	}
	if t.state == sendingBoth && t.migration.SnapshotSent && c.Is(3, string(awaitingEnd)) {
		t.state = sendingStream
		t.migration.Synced()
	}
	return nil
}

// tryHandOff pauses once the target is so close behind that the pause will be short.
func (t *task) tryHandOff() {
	x, cfg := t.migration, t.engine.Config
	if !x.MayPause() || x.Offset-t.applied > cfg.SlotMigrationMaxLag {
		return
	}
	t.logf(config.LogNotice, "preparing to handoff for slots: %v", t.ranges())
	t.state, t.pausedAt = handingOff, t.engine.Process.ProtocolClock.Now()
	x.Pause(cfg.SlotMigrationPauseTimeout)
	x.Grant(0)
	x.Send("CLUSTER", "SYNCSLOTS", "STREAM-EOF")
}

// keepStreaming gives up on a target that never catches up, and shows one that is held that the source is alive.
func (t *task) keepStreaming() {
	if x := t.migration; x.Held() {
		x.Send("PING")
	} else if t.behind += time.Second; t.behind > t.engine.Config.SlotMigrationDrainTimeout {
		x.Fail(event.TimedOut, "Sync buffer drain timeout")
	}
}
