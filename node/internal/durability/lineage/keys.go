package lineage

import (
	"fmt"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/slot"
)

// Keys is how many keys a node has in some slots, and which of those hold any.
type Keys struct {
	Slots slotset.Set
	Count int
}

// KeysIn counts the keys of some slots, in all databases.
func KeysIn(databases *store.Databases, slots slotset.Set) (k Keys) {
	for n := range slots.All() {
		if count := databases.SlotLen(n); count > 0 {
			k.Slots, k.Count = slotset.Append(k.Slots, slot.Range{n, n}), k.Count+count
		}
	}
	return k
}

// Event says that a primary deletes the keys, as a winner's claim has taken their slots.
func (k Keys) Event(primary, winner int) event.Event {
	keys := "1 key"
	if k.Count != 1 {
		keys = fmt.Sprintf("%d keys", k.Count)
	}
	return event.Event{
		Kind: event.WritesLost, Rule: event.SlotLost, Peer: winner, Slots: k.Slots, Count: k.Count,
		Text: fmt.Sprintf("%d throws away %s: it has lost %s to the claim of %d", primary, keys, k.Slots.Describe(), winner),
	}
}
