package store

import (
	"encoding/binary"
	"slices"
	"strings"
)

// Huge is the size, in bytes, of a value that takes too long to copy or encode in one turn.
const Huge = 256 << 10

// freezing is a copy of a huge value in the making. The copy is only good for
// reading from end to end, and it shares with the original whatever is immutable.
type freezing struct {
	key    string
	frozen *Entry
	// step copies about that many elements.
	step func(count int) (seen int, done bool)
	stop func()
}

// freeze begins one. Only a table has to be copied an element at a time.
func freeze(key string, entry *Entry) freezing {
	frozen := &Entry{extra: &extra{expireAt: entry.ExpireAt()}}
	f := freezing{key, frozen, func(count int) (int, bool) { return count, true }, func() {}}
	switch value := entry.held().(type) {
	case *longString:
		value.shared = true
		frozen.hold(&longString{value.String, true})
	case *Hash:
		if value.large() != nil {
			twin := &Hash{}
			if x := value.expiries(); x != nil {
				twin.more = &hashMore{expiries: &fieldExpiries{deadlines: x.clone(), compact: true, frozen: true}}
			}
			frozen.hold(twin)
			f.step, f.stop = flatten(value.large(), &twin.small, func(item *Item[string]) (string, bool) { return item.Value, true })
		}
	case *Set:
		if value.large != nil {
			twin := &Set{form: smallSet}
			frozen.hold(twin)
			f.step, f.stop = flatten(value.large, &twin.small, func(*Item[struct{}]) (string, bool) { return "", false })
		}
	case *ZSet:
		if value.large != nil {
			frozen.hold(&ZSet{large: &largeZSet{order: value.large.order.Copy()}})
		}
	}
	if frozen.held() == nil {
		frozen.hold(entry.held().Clone())
	}
	return f
}

// flatten packs a table's keys, each followed by its value if it has one.
func flatten[V any](t *table[V], into *packed, valueOf func(*Item[V]) (string, bool)) (step func(int) (int, bool), stop func()) {
	var data strings.Builder
	data.Grow(t.bytes + 2*t.Len())
	add := func(s string) {
		var prefix [binary.MaxVarintLen64]byte
		data.Write(binary.AppendUvarint(prefix[:0], uint64(len(s))))
		data.WriteString(s)
		into.count++
	}
	w := &walk[V]{visit: func(item *Item[V]) {
		add(item.Key())
		if value, has := valueOf(item); has {
			add(value)
		}
	}}
	t.walks = append(t.walks, w)
	stop = func() { t.walks = slices.DeleteFunc(t.walks, func(other *walk[V]) bool { return other == w }) }
	return func(count int) (seen int, done bool) {
		if seen, done = w.step(&t.Dict, count); done {
			into.data = data.String()
			stop()
		}
		return seen, done
	}, stop
}
