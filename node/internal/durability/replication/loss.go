package replication

import (
	"fmt"
	"strconv"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/durability/lineage"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// losses is what a node needs, beside its record, to tell when acknowledged
// writes are lost.
//
// The node that acknowledged a write reports its loss, so that it is reported
// once. A replica speaks only for a primary that has forgotten its own writes.
type losses struct {
	// copies are the writes that it has received as a replica.
	copies lineage.Tally
	// unplaced are those that have been applied, and have yet to be given their offset.
	unplaced int
	// source is the node that the copies came from.
	source origin
	// local counts the writes that it has taken as a writable replica.
	local int
	// leftShard says that the next sync is with another shard, and the old one lives on.
	leftShard bool
	// ousted says that it left as a primary, so that nobody else has its keys.
	ousted bool
	// acks has what each replica of this primary last acknowledged, those that have gone too.
	acks     map[config.Endpoint]int64
	exposure exposure
}

func (l *losses) applied(effects engine.Effects) {
	if effects.Session != nil && effects.Session.Kind == engine.Primary {
		l.unplaced += effects.Commands
	}
	l.local += effects.Writes
}

func (l *losses) received(offset int64) {
	l.copies.Add(offset, l.unplaced)
	l.unplaced = 0
}

func (l *losses) following(from *origin) {
	l.source, l.leftShard, l.ousted, l.acks = *from, false, false, nil
}

// confirm notes that a replica holds the stream up to an offset.
func (l *losses) confirm(rep *replica, offset int64) {
	const maxRemembered = 1024
	if l.acks == nil {
		l.acks = map[config.Endpoint]int64{}
	}
	if endpoint := rep.endpoint(); len(l.acks) < maxRemembered || l.acks[endpoint] != 0 {
		l.acks[endpoint] = offset
	}
}

// replicated returns the offset that any successor of this node must have reached.
func (r *Replication) replicated() int64 {
	lowest := int64(-1)
	for _, offset := range r.losses.acks {
		if lowest < 0 || offset < lowest {
			lowest = offset
		}
	}
	return max(lowest, r.record.HandedOver)
}

// Unconfirmed counts the node's own writes that a successor may lack.
func (r *Replication) Unconfirmed() int { return r.record.Own.After(r.replicated()) }

func (r *Replication) writesHeld() int { return r.record.Own.After(0) + r.losses.copies.After(0) }

// reportLoss says what a full sync has thrown away. It returns the offset up
// to which the new data is known to include the old.
func (r *Replication) reportLoss(from *origin, contents *rdb.Contents, old *store.Databases) (parted int64) {
	l, me, peer := &r.losses, r.process.Port(), from.endpoint.Port
	parted, related := r.record.Line().Parting(from.line)
	safe, bound, rule := parted, "", event.HistoriesParted
	why := fmt.Sprintf("%d has its stream only up to offset %d", peer, parted)
	switch {
	case related:
	case old.Len() == 0 && (l.leftShard || !from.complete):
		safe = r.record.Offset // its keys have moved to other shards
	case l.ousted:
		safe, l.local = r.record.Offset, 0 // they are counted as keys
		r.process.Emit(lineage.KeysIn(old, slotset.Every()).Event(me, peer))
	case l.leftShard:
		safe, bound, rule = r.record.HandedOver, "up to ", event.HistoryUnknown
		why = "it leaves its shard, where no later primary is known to have them"
	case from.complete || contents.Databases.Len() == 0:
		why = fmt.Sprintf("%d has none of its history", peer)
	default:
		safe, bound, rule = r.replicated(), "up to ", event.HistoryUnknown
		why = fmt.Sprintf("its replicas had not all confirmed them, and %d cannot say whether it has them", peer)
	}
	lost, whose := r.record.Own.After(safe)+l.local, "it had"
	if rule == event.HistoriesParted && !l.leftShard && l.sourceHasForgotten(from) {
		if copies := l.copies.After(safe); copies > 0 && lost == 0 {
			lost, bound, rule, whose = copies, "up to ", event.PrimaryForgot, strconv.Itoa(l.source.endpoint.Port)+" had"
			why = fmt.Sprintf("%d does not have them", peer)
		} else if copies > 0 {
			lost, bound, whose = lost+copies, "up to ", "its shard had"
		}
	}
	if lost > 0 {
		r.process.Emit(event.Event{Kind: event.WritesLost, Peer: peer, Rule: rule, Count: lost,
			Text: fmt.Sprintf("%d throws away %s%s that %s acknowledged: %s", me, bound, input.Plural(lost, "write"), whose, why)})
	}
	l.local, l.copies, l.exposure.beyond = 0, lineage.Tally{}, uncounted
	if text, ok := contents.Get(writesField); ok {
		writes, _ := strconv.Atoi(text)
		l.copies.Add(from.line[0].End, writes)
	}
	return parted
}

// sourceHasForgotten reports whether the primary that acknowledged the copies
// cannot report their loss: it is back without them, or keeps no AOF to count them in.
func (l *losses) sourceHasForgotten(next *origin) bool {
	return !l.source.relay && (l.source.forgetful || l.source.endpoint == next.endpoint && !next.relay)
}
