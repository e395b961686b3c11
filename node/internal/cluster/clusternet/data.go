package clusternet

import (
	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/durability/lineage"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/logline"
)

// applyToData carries out the part of a batch that concerns keys and clients.
func (d *Driver) applyToData(batch *cluster.Batch) {
	e := d.engine
	if batch.Upstream != nil {
		d.changeUpstream(*batch.Upstream)
	}
	if batch.DropAllKeys {
		e.Atomically(func() {
			e.FlushAll()
			e.Emit(engine.ToAOF, "FLUSHALL")
		})
	}
	if !e.IsReplica() {
		if batch.Upstream != nil && e.Config.Flavor.Has(flavor.PromotionDropsStrays) {
			d.reconcileKeys(true)
		}
		for n := range batch.DropKeys.All() {
			d.dropKeys(n)
		}
		for _, loss := range batch.Lost {
			d.dropLostKeys(loss)
		}
	}
	if !batch.Reassigned.Empty() {
		for n := range batch.Reassigned.All() {
			e.Hooks.SlotLost.Tell(n)
		}
		d.Reassigned.Tell(batch.Reassigned)
	}

	// After the change of role, so that the writes that were held are redirected.
	pause := engine.NotPaused
	if batch.PauseWrites {
		pause = engine.PauseWrites
	}
	if e.PausedBy(engine.ByFailover) != pause {
		e.SetPause(engine.ByFailover, pause)
		d.unsettled = true
	}
}

func (d *Driver) changeUpstream(upstream cluster.Upstream) {
	d.unsettled = true
	if upstream.Primary == nil {
		d.options.Replication.Promote()
		return
	}
	address := upstream.Primary.Address()
	primary := config.Endpoint{Host: address.IP, Port: address.ClientPort(d.process.Config.TLSReplication)}
	d.options.Replication.Follow(primary, upstream.DiscardHistory)
}

// reconcileKeys leaves those of an unfinished import to whoever ends that.
func (d *Driver) reconcileKeys(mayBeStale bool) {
	databases := d.engine.Databases
	d.Step().ReconcileKeys(lineage.KeysIn(databases, slotset.Every().Minus(databases.Hidden())).Slots, mayBeStale)
}

func (d *Driver) dropLostKeys(loss cluster.Loss) {
	me := d.state.Myself()
	lost := lineage.KeysIn(d.engine.Databases, loss.Slots)
	for n := range lost.Slots.All() {
		d.process.Logf(config.LogNotice, logline.DirtySlot, n, d.state.InLog(me), me.Shard())
		d.dropKeys(n)
	}
	if lost.Count > 0 {
		d.process.Emit(lost.Event(d.process.Port(), loss.To.Port()))
	}
}

// dropKeys deletes the keys of a slot that another shard serves now. They have
// not ceased to exist, so there is no keyspace notification.
func (d *Driver) dropKeys(slot int) {
	if count := d.engine.DiscardSlot(slot, 0); count > 0 {
		d.unsettled = true
		d.process.Logf(config.LogNotice, "Deleted %d keys of slot %d, which another shard serves", count, slot)
	}
}
