package store

import (
	"iter"

	"github.com/shardlab/shardlab/node/slot"
)

// FilledSlots yields the slots of a range that hold keys, and how many each
// holds. It steps over empty pages, so an empty range costs next to nothing.
func (k *Keyspace) FilledSlots(within slot.Range) iter.Seq2[int, int] {
	return func(yield func(at, keys int) bool) {
		for at := within[0]; at <= within[1]; at++ {
			if p := k.pages[at/pageSlots]; p == nil || p.count == 0 {
				at += pageSlots - 1 - at%pageSlots
			} else if keys := p.slots[at%pageSlots].Len(); keys > 0 && !yield(at, keys) {
				return
			}
		}
	}
}
