package store

import "slices"

// Huge is the size, in bytes, of a value that takes too long to copy or encode in one turn.
const Huge = 256 << 10

// Frozen is a huge value as it was at one moment. Nothing is copied but what
// changes before it has been read: to allocate for all of it would have the
// collector hold up the turn. Its fields may be read outside a turn.
type Frozen struct {
	Database int
	Key      string
	Type     Type
	ExpireAt int64
	Len      int
	// FirstExpiry is that of a hash's fields, or 0.
	FirstExpiry int64
	// Whole is the value, which never changes. If it is nil, Next hands out the elements.
	Whole *Entry

	// unread are the elements that have been fetched, or saved from a change.
	unread []Element
	// fetch adds about that many to unread.
	fetch func(count int) (done bool)
	stop  func()
}

// Element is one of a list, set, sorted set or hash.
type Element struct {
	Name  string
	Score float64
	// Value and ExpireAt are a field's.
	Value    string
	ExpireAt int64
}

// Next returns about that many more elements, in a turn. spare is an earlier result, for reuse.
// A list's come from its head, and a sorted set's from its highest score.
func (f *Frozen) Next(spare []Element, count int) (elements []Element, done bool) {
	if done = f.fetch(count); done {
		f.Stop()
	}
	elements, f.unread = f.unread, spare[:0]
	return elements, done
}

// Stop abandons the elements that are left, in a turn.
func (f *Frozen) Stop() {
	if f.stop != nil {
		f.stop()
	}
	f.fetch, f.stop = nil, nil
}

func freeze(database int, key string, entry *Entry) *Frozen {
	held := entry.held()
	f := &Frozen{Database: database, Key: key, Type: held.Type(), ExpireAt: entry.ExpireAt(), Len: held.Len()}
	switch value := held.(type) {
	case *longString:
		value.shared = true
		f.hold(&longString{value.String, true})
	case *Stream:
		f.hold(value.share())
	case *List:
		f.followList(value)
	case *Hash:
		if f.FirstExpiry = value.FirstExpiry(); value.large() != nil {
			followTable(f, value.large(), func(item *Item[string]) Element {
				return Element{Name: item.Key(), Value: item.Value, ExpireAt: value.ExpireAt(item.Key())}
			})
		}
	case *Set:
		if value.large != nil {
			followTable(f, value.large, func(item *Item[struct{}]) Element { return Element{Name: item.Key()} })
		}
	case *ZSet:
		if value.large != nil {
			f.followZSet(&ZSet{large: &largeZSet{order: value.large.order.Copy()}})
		}
	}
	if f.Whole == nil && f.fetch == nil { // a small form, which every write copies anyway
		f.hold(held.Clone())
	}
	return f
}

func (f *Frozen) hold(value Value) {
	f.Whole = &Entry{extra: &extra{value: value, expireAt: f.ExpireAt}}
}

func followTable[V any](f *Frozen, t *table[V], element func(*Item[V]) Element) {
	w := &walk[V]{visit: func(item *Item[V]) { f.unread = append(f.unread, element(item)) }}
	t.walks = append(t.walks, w)
	f.fetch = func(count int) (done bool) {
		_, done = w.step(&t.Dict, count)
		return done
	}
	f.stop = func() { t.walks = slices.DeleteFunc(t.walks, func(other *walk[V]) bool { return other == w }) }
}

func (f *Frozen) followList(l *List) {
	ring, next := l.freeze(), 0
	f.fetch = func(count int) (done bool) {
		for end := min(next+count, f.Len); next < end; next++ {
			f.unread = append(f.unread, Element{Name: ring.at(next)})
		}
		return next == f.Len
	}
	f.stop = func() { l.thaw(ring) }
}

// followZSet is given a copy, whose tree shares the nodes that have not changed.
func (f *Frozen) followZSet(z *ZSet) {
	left := f.Len
	f.fetch = func(count int) (done bool) {
		from := max(left-count, 0)
		for element := range z.Range(from, left, Tail) {
			f.unread = append(f.unread, Element{Name: element.Member, Score: element.Score})
		}
		left = from
		return left == 0
	}
}
