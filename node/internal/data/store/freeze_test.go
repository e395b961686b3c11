package store_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// hugeKind is a type of value. change is given an element's number, and adds that element if to is 1.
type hugeKind struct {
	empty  func() store.Value
	change func(entry *store.Entry, n, to int)
}

func hugeKinds() map[string]hugeKind {
	limits, padding := new(config.Default()), strings.Repeat("x", 100)
	return map[string]hugeKind{
		"string": {func() store.Value { return make(store.String, 4*store.Huge) }, func(e *store.Entry, n, to int) { e.Extend(0)[n] = byte(to) }},
		"list": {func() store.Value { return store.NewList() }, func(e *store.Entry, n, to int) {
			list, element := e.Value().(*store.List), strconv.Itoa(n)+padding
			switch end := store.End(n % 2); {
			case to == 2:
				list.Insert(n%list.Len(), element, limits)
			case to == 3:
				list.Remove(element, end, 1, limits)
			case to%4 == 0:
				list.Pop(end, limits)
			case to%4 == 2:
				list.Set(n%list.Len(), element, limits)
			default:
				list.Push(end, limits, element)
			}
		}},
		"set": {func() store.Value { return store.NewSet() }, func(e *store.Entry, n, to int) {
			if set, member := e.Value().(*store.Set), strconv.Itoa(n)+padding; !set.Add(member, limits) && to%2 == 0 {
				set.Remove(member)
			}
		}},
		"hash": {func() store.Value { return store.NewHash() }, func(e *store.Entry, n, to int) {
			hash, field := e.Value().(*store.Hash), strconv.Itoa(n)
			switch _, found := hash.Get(field); {
			case found && to%3 == 0:
				hash.Remove(field)
			case found && to%3 == 1:
				hash.SetExpiry(field, int64(to%2*to))
			default:
				if hash.Set(field, strconv.Itoa(to)+padding, limits); n%3 == 0 {
					hash.SetExpiry(field, int64(to))
				}
			}
		}},
		"zset": {func() store.Value { return store.NewZSet() }, func(e *store.Entry, n, to int) {
			e.Value().(*store.ZSet).Set(strconv.Itoa(n)+padding, float64(to), limits)
		}},
		"stream": {func() store.Value { return store.NewStream() }, func(e *store.Entry, n, to int) {
			switch stream := e.Value().(*store.Stream); to % 4 {
			case 0:
				stream.Trim(store.Trim{MaxLen: int64(stream.Len() - 2), References: store.References(n % 2)})
			case 2:
				stream.Delete(store.StreamID{Millis: uint64(n)})
			default:
				stream.Append(store.StreamID{Millis: stream.LastID.Millis + 1}, []string{"f", padding}, limits)
			}
		}},
	}
}

// filled returns databases whose one key is "huge".
func (k hugeKind) filled(elements int) *store.Databases {
	databases := store.NewDatabases(0)
	keyspace := databases.Open(3)
	entry, _ := keyspace.Insert("huge", 0)
	entry.Set(k.empty())
	for n := range elements {
		k.change(entry, n, 1)
	}
	keyspace.SetExpiry("huge", 99)
	keyspace.Settle()
	return databases
}

// elementsOf lists a value as a frozen one would, if that were in order.
func elementsOf(entry *store.Entry) (elements []store.Element) {
	switch value := entry.Value().(type) {
	case store.String:
		return []store.Element{{Name: string(value)}}
	case *store.List:
		for element := range value.All() {
			elements = append(elements, store.Element{Name: element})
		}
	case *store.Set:
		for member := range value.All() {
			elements = append(elements, store.Element{Name: member})
		}
	case *store.Hash:
		for field := range value.All() {
			elements = append(elements, store.Element{Name: field.Name, Value: field.Value, ExpireAt: value.ExpireAt(field.Name)})
		}
	case *store.ZSet:
		for element := range value.Range(0, value.Len(), store.Tail) {
			elements = append(elements, store.Element{Name: element.Member, Score: element.Score})
		}
	case *store.Stream:
		for entry := range value.Range(store.StreamID{}, store.MaxStreamID(), store.Head) {
			elements = append(elements, store.Element{Name: fmt.Sprint(entry.ID), Value: entry.Fields[1]})
		}
	}
	return elements
}

// reading is a snapshot of one huge value, and what it has given so far.
type reading struct {
	frozen    *store.Frozen
	got, want []store.Element
	done      bool
}

func beginReading(t *testing.T, databases *store.Databases) *reading {
	t.Helper()
	r := &reading{want: elementsOf(databases.Find(3, "huge"))}
	r.frozen = freezeHuge(t, databases)
	return r
}

func freezeHuge(t *testing.T, databases *store.Databases) (frozen *store.Frozen) {
	t.Helper()
	snapshot := databases.Snapshot(everySlot, func(int, string, *store.Entry) { t.Fatal("it was visited in a turn") }, func(f *store.Frozen) { frozen = f })
	databases.Open(3).Modify("huge")
	snapshot.Stop()
	return frozen
}

func (r *reading) step() {
	if !r.done && r.frozen.Whole == nil {
		var more []store.Element
		more, r.done = r.frozen.Next(nil, 20)
		r.got = append(r.got, more...)
	}
}

func (r *reading) check(t *testing.T) {
	t.Helper()
	f := r.frozen
	if f.Whole != nil {
		r.got = elementsOf(f.Whole)
	} else {
		equal(t, "being read to its end", r.done, true)
		equal(t, "its length", f.Len, len(r.want))
	}
	if f.Type == store.TypeSet || f.Type == store.TypeHash {
		byName := func(a, b store.Element) int { return strings.Compare(a.Name, b.Name) }
		slices.SortFunc(r.got, byName)
		slices.SortFunc(r.want, byName)
	}
	equal(t, "being as it was", slices.Equal(r.got, r.want), true)
	equal(t, "its key", fmt.Sprint(f.Database, f.Key, f.ExpireAt), "3huge99")
}

func TestAHugeValueIsFrozenAsItWas(t *testing.T) {
	t.Parallel()
	const elements = 3000
	for name, kind := range hugeKinds() {
		t.Run(name, func(t *testing.T) {
			databases, random := kind.filled(elements), rand.New(rand.NewPCG(1, 0))
			var readings []*reading
			for step := range 400 {
				if step%50 == 0 && step < 150 {
					readings = append(readings, beginReading(t, databases))
					freezeHuge(t, databases).Stop() // which must not disturb the others
				}
				for range 10 {
					kind.change(databases.Open(3).Modify("huge"), random.IntN(2*elements), 2+random.IntN(100))
				}
				for _, r := range readings {
					r.step()
				}
			}
			for _, r := range readings {
				equal(t, "the original being as it was", slices.Equal(elementsOf(databases.Find(3, "huge")), r.want), false)
				r.check(t)
			}
		})
	}
}

func TestAFrozenListOutlastsItsRing(t *testing.T) {
	t.Parallel()
	databases := hugeKinds()["list"].filled(3000)
	r, list := beginReading(t, databases), databases.Find(3, "huge").Value().(*store.List)
	for limits := new(config.Default()); list.Len() > 0; {
		list.Pop(store.Tail, limits)
	}
	for !r.done {
		r.step()
	}
	r.check(t)
}

// A large allocation has the collector hold up the turn that makes it.
func TestAHugeCollectionIsFrozenAndChangedWithoutACopy(t *testing.T) {
	const elements, allowed = 20_000, 64 << 10
	for name, kind := range hugeKinds() {
		if name == "string" {
			continue
		}
		databases := kind.filled(elements)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		freezeHuge(t, databases)
		kind.change(databases.Open(3).Modify("huge"), 7, 6)
		runtime.ReadMemStats(&after)
		if allocated := after.TotalAlloc - before.TotalAlloc; allocated > allowed {
			t.Errorf("a %s took %d bytes", name, allocated)
		}
	}
}
