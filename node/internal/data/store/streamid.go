package store

import (
	"cmp"
	"iter"
	"math"
	"strconv"

	"github.com/tidwall/btree"
)

// StreamID names an entry of a stream: a time, and a place within that millisecond.
type StreamID struct{ Millis, Seq uint64 }

// MaxStreamID returns the highest ID. The lowest is the zero value.
func MaxStreamID() StreamID { return StreamID{math.MaxUint64, math.MaxUint64} }

// Compare orders IDs.
func (id StreamID) Compare(other StreamID) int {
	if id.Millis != other.Millis {
		return cmp.Compare(id.Millis, other.Millis)
	}
	return cmp.Compare(id.Seq, other.Seq)
}

// Before reports whether id is lower than other.
func (id StreamID) Before(other StreamID) bool { return id.Compare(other) < 0 }

// IsZero reports whether the ID is 0-0, which no entry has.
func (id StreamID) IsZero() bool { return id == StreamID{} }

// Next returns the ID just above, unless this is the highest.
func (id StreamID) Next() (next StreamID, ok bool) {
	if id.Seq++; id.Seq == 0 {
		id.Millis++
	}
	return id, !id.IsZero()
}

// Previous returns the ID just below, unless this is the lowest.
func (id StreamID) Previous() (previous StreamID, ok bool) {
	if id.Seq--; id.Seq == math.MaxUint64 {
		id.Millis--
	}
	return id, id != MaxStreamID()
}

func (id StreamID) String() string {
	var buf [41]byte
	return string(strconv.AppendUint(append(strconv.AppendUint(buf[:0], id.Millis, 10), '-'), id.Seq, 10))
}

// idTree holds values in the order of their IDs.
type idTree[V any] struct{ tree *btree.BTreeG[idItem[V]] }

type idItem[V any] struct {
	id    StreamID
	value *V
}

func newIDTree[V any]() idTree[V] {
	less := func(a, b idItem[V]) bool { return a.id.Before(b.id) }
	return idTree[V]{btree.NewBTreeGOptions(less, btree.Options{NoLocks: true})}
}

func (t idTree[V]) len() int                  { return t.tree.Len() }
func (t idTree[V]) set(id StreamID, value *V) { t.tree.Load(idItem[V]{id, value}) }
func (t idTree[V]) delete(id StreamID)        { t.tree.Delete(idItem[V]{id: id}) }

func (t idTree[V]) get(id StreamID) *V {
	item, _ := t.tree.Get(idItem[V]{id: id})
	return item.value
}

// edge returns the value at one end, or nil.
func (t idTree[V]) edge(end End) *V {
	if end == Head {
		item, _ := t.tree.Min()
		return item.value
	}
	item, _ := t.tree.Max()
	return item.value
}

// ascend and descend yield the values from an ID on. The tree may not change meanwhile.
func (t idTree[V]) ascend(from StreamID) iter.Seq[*V] {
	return func(yield func(*V) bool) {
		t.tree.Ascend(idItem[V]{id: from}, func(item idItem[V]) bool { return yield(item.value) })
	}
}

func (t idTree[V]) descend(from StreamID) iter.Seq[*V] {
	return func(yield func(*V) bool) {
		t.tree.Descend(idItem[V]{id: from}, func(item idItem[V]) bool { return yield(item.value) })
	}
}

// firstOf returns what a sequence yields first, or the zero value.
func firstOf[V any](values iter.Seq[V]) (first V, found bool) {
	for value := range values {
		return value, true
	}
	return first, false
}
