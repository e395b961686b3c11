package streamcmd

import (
	"math"
	"strconv"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
)

// visit is what one command does to a group on behalf of one consumer. What it
// gets depends on the time, so replicas are sent the outcome: an XCLAIM that
// dictates each delivery, and the group's new position.
type visit struct {
	call     *engine.Call
	key      string
	group    *store.Group
	name     string
	consumer *store.Consumer // nil until meet
	budget   *budget

	// What the replicas know so far.
	knownLastID   store.StreamID
	knownRead     int64
	knownConsumer bool
}

// beginVisit creates the consumer if it is new, or in Redis 7.0 leaves that until it is served. Call end afterwards.
func beginVisit(c *engine.Call, key string, group *store.Group, name string, b *budget) *visit {
	c.PropagateNothing()
	v := &visit{call: c, key: key, group: group, name: name, budget: b, knownLastID: group.LastID, knownRead: group.Read, knownConsumer: true}
	if c.Has(flavor.ActiveConsumers) {
		v.meet()
	}
	return v
}

// meet finds or creates the consumer.
func (v *visit) meet() {
	if v.consumer != nil {
		return
	}
	if v.consumer = v.group.Consumer(v.name); v.consumer == nil {
		v.consumer, v.knownConsumer = v.group.AddConsumer(v.name, v.call.Now()), false
		bookkeepingChanged(v.call, "xgroup-createconsumer", v.key)
	}
	v.consumer.SeenAt = v.call.Now()
}

func (v *visit) deliver(id store.StreamID, at, count int64) {
	v.meet()
	v.consumer.ActiveAt = v.call.Now()
	v.propagate(v.group.Deliver(id, v.consumer, at, count))
}

// forget drops the delivery of an entry that has been deleted. A replica does the
// same when it is told to claim it.
func (v *visit) forget(delivery *store.Delivery) {
	if v.group.Acknowledge(delivery.ID); delivery.Consumer != nil {
		v.propagate(delivery)
		return
	}
	v.call.Dirty()
	v.emit("XACK", v.key, v.group.Name, delivery.ID.String())
}

// oneMore returns the count of deliveries after another.
func (v *visit) oneMore(count int64) int64 {
	if count == math.MaxInt64 && v.call.Has(flavor.ReleasedDeliveries) {
		return count
	}
	return count + 1
}

func (v *visit) propagate(d *store.Delivery) {
	v.knownConsumer = v.knownConsumer || d.Consumer == v.consumer
	v.call.Dirty()
	v.emit("XCLAIM", v.key, v.group.Name, d.Consumer.Name, "0", d.ID.String(),
		"TIME", strconv.FormatInt(d.At, 10), "RETRYCOUNT", strconv.FormatInt(d.Count, 10),
		"FORCE", "JUSTID", "LASTID", v.group.LastID.String())
}

func (v *visit) emit(args ...string) {
	v.budget.charge(args)
	v.call.Propagate(args...)
}

func (v *visit) end() {
	group := v.group
	if !v.knownConsumer {
		v.emit("XGROUP", "CREATECONSUMER", v.key, group.Name, v.consumer.Name)
	}
	if group.LastID != v.knownLastID || group.Read != v.knownRead {
		v.call.Dirty()
		v.emit("XGROUP", "SETID", v.key, group.Name, group.LastID.String(), "ENTRIESREAD", strconv.FormatInt(group.Read, 10))
	}
}
