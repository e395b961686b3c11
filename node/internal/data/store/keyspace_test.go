package store_test

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/slot"
)

// record is what a model keyspace knows of a key.
type record struct {
	text     string
	expireAt int64
}

func recordOf(entry *store.Entry) record {
	if list, ok := entry.Value().(*store.List); ok {
		return record{strings.Join(slices.Collect(list.All()), ""), entry.ExpireAt()}
	}
	return record{string(entry.Bytes()), entry.ExpireAt()}
}

// modelled is a keyspace beside a map that goes through the same changes.
type modelled struct {
	*store.Keyspace
	model map[string]record
}

func (m *modelled) change(t *testing.T, random *rand.Rand, limits *config.Config) {
	key, text := word(random), word(random)
	rec, exists := m.model[key]
	switch random.IntN(6) {
	case 0:
		equal(t, "deleted", m.Delete(key), exists)
		delete(m.model, key)
		return
	case 1, 2:
		rec.expireAt = random.Int64N(20)
		if m.SetExpiry(key, rec.expireAt); !exists {
			return
		}
	case 3:
		entry, added := m.Insert(key, random.IntN(2)*len(text))
		equal(t, "added", added, !exists)
		entry.SetString(text)
		rec.text = text
	default:
		if !exists || m.Find(key).Type() != store.TypeList {
			entry, _ := m.Insert(key, 0)
			entry.Set(store.NewList())
			rec.text = ""
		}
		m.Modify(key).Value().(*store.List).Push(store.Tail, limits, text)
		rec.text += text
	}
	m.model[key] = rec
}

func TestKeyspaceMatchesModel(t *testing.T) {
	overSeeds(t, func(t *testing.T, random *rand.Rand, limits *config.Config) {
		m := modelled{&store.Keyspace{}, map[string]record{}}
		for range steps / 10 {
			for range 10 {
				m.change(t, random, limits)
			}
			got, size := map[string]record{}, 0
			for key, entry := range m.All() {
				got[key] = recordOf(entry)
				size += len(key) + entry.Size()
			}
			equal(t, "matching the model", maps.Equal(got, m.model), true)
			equal(t, "Len", m.Len(), len(m.model))
			equal(t, "Size", m.Size(), size)
		}
		for key := range m.model {
			m.Delete(key)
		}
		equal(t, "the size when emptied", m.Size(), 0)
		equal(t, "Volatile when emptied", m.Volatile(), 0)
	})
}

func TestKeysComeUpInOrderOfExpiry(t *testing.T) {
	overSeeds(t, func(t *testing.T, random *rand.Rand, limits *config.Config) {
		m := modelled{&store.Keyspace{}, map[string]record{}}
		for range steps {
			m.change(t, random, limits)
		}
		var got, want []int64
		for _, rec := range m.model {
			if rec.expireAt != 0 {
				want = append(want, rec.expireAt)
			}
		}
		slices.Sort(want)
		equal(t, "Volatile", m.Volatile(), len(want))
		for key, entry := m.NextToExpire(); entry != nil; key, entry = m.NextToExpire() {
			got = append(got, m.model[key].expireAt)
			m.Delete(key)
		}
		equalSlices(t, "the expiries", got, want)
	})
}

func TestSnapshotsSeeOneMoment(t *testing.T) {
	overSeeds(t, func(t *testing.T, random *rand.Rand, limits *config.Config) {
		databases := store.NewDatabases(0)
		m := modelled{databases.Open(0), map[string]record{}}
		begin := func() (s *store.Snapshot, got, want map[string]record) {
			for range 200 {
				m.change(t, random, limits)
			}
			m.Settle()
			got = map[string]record{}
			return databases.Snapshot(everySlot, func(_ int, key string, entry *store.Entry) {
				_, again := got[key]
				equal(t, "visiting "+key+" twice", again, false)
				got[key] = recordOf(entry)
			}, nil), got, maps.Clone(m.model)
		}
		first, gotFirst, wantFirst := begin()
		second, gotSecond, wantSecond := begin()
		for !second.Step(2) || !first.Step(2) {
			m.change(t, random, limits)
		}
		equal(t, "the first snapshot matching", maps.Equal(gotFirst, wantFirst), true)
		equal(t, "the second snapshot matching", maps.Equal(gotSecond, wantSecond), true)
	})
}

func TestKeyspaceScanSurvivesResizing(t *testing.T) {
	overSeeds(t, func(t *testing.T, random *rand.Rand, _ *config.Config) {
		var keyspace store.Keyspace
		var cursor uint64
		checkScanUnderChurn(t, random, func(key string) { keyspace.Insert(key, 0) }, func(key string) { keyspace.Delete(key) },
			func(visit func(string)) bool {
				cursor = keyspace.Scan(cursor, slot.Count-1, 10, func(key string, _ *store.Entry) { visit(key) })
				return cursor == 0
			})
	})
}
