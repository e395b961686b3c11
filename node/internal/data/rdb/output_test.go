package rdb

import (
	"bytes"
	"errors"
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

func hugeValues(cfg *config.Config) map[string]store.Value {
	list, set, zset, hash, expiring, stream := store.NewList(), store.NewSet(), store.NewZSet(), store.NewHash(), store.NewHash(), store.NewStreamAs(cfg)
	var text []byte
	for n := range 3000 {
		name := strconv.Itoa(n)
		long := name + strings.Repeat("x", 200)
		text = append(text, long...)
		list.Push(store.Tail, cfg, long)
		set.Add(long, cfg)
		zset.Set(long, float64(n%7), cfg)
		hash.Set(name, long, cfg)
		if expiring.Set(name, long, cfg); n%3 == 1 {
			expiring.SetExpiry(name, int64(n))
		}
		stream.Append(store.StreamID{Millis: uint64(n + 1)}, []string{"f", long}, cfg)
	}
	stream.AddGroup("group")
	compact, roomy := store.NewHash(), *cfg
	roomy.HashMaxListpackValue = 1 << 30
	compact.Set("field", string(text), &roomy)
	return map[string]store.Value{
		"string": store.String(text), "list": list, "set": set, "zset": zset, "hash": hash, "expiring": expiring, "compact": compact, "stream": stream,
	}
}

func freezeValue(value store.Value) (entry *store.Entry, frozen *store.Frozen, elements Batches) {
	databases := store.NewDatabases(0)
	entry, _ = databases.Open(2).Insert("key", 0)
	entry.Set(value)
	databases.Open(2).SetExpiry("key", 99)
	databases.Snapshot(func(int) bool { return true }, nil, func(f *store.Frozen) { frozen = f }).Step(1)
	return entry, frozen, func(yield func([]store.Element, error) bool) {
		var batch []store.Element
		for done := false; !done; {
			if batch, done = frozen.Next(batch, 700); !yield(batch, nil) {
				return
			}
		}
	}
}

func TestAHugeValueIsWrittenAsASmallOneIs(t *testing.T) {
	t.Parallel()
	for as, compression := range map[flavor.Flavor]bool{flavor.Valkey91: false, flavor.Redis88: true} {
		cfg := new(config.DefaultAs(as))
		cfg.RDBCompression = compression
		for name, value := range hugeValues(cfg) {
			var dump, file bytes.Buffer
			entry, frozen, elements := freezeValue(value)
			if err := WriteDump(&dump, frozen, elements, cfg, atOnce); err != nil || !bytes.Equal(dump.Bytes(), AppendDump(nil, entry, cfg)) {
				t.Errorf("%v: the dump of the %s differs: %v", as, name, err)
			}

			_, frozen, elements = freezeValue(value)
			encoder, plain := NewEncoder(Header{}, cfg), NewEncoder(Header{}, cfg)
			plain.Key(2, "key", entry)
			out := NewOutput(&file, encoder, atOnce)
			err := errors.Join(out.Write(encoder.Cut(nil, true)), out.WriteHuge(frozen, elements), out.Finish())
			if err != nil || !bytes.Equal(file.Bytes(), finish(plain)) {
				t.Errorf("%v: the file with the %s differs: %v", as, name, err)
			}
			if held := cap(out.own.buf); held > 2*pieceSize && name != "compact" {
				t.Errorf("%v: %d bytes of the %s were held at once", as, held, name)
			}
		}
	}
}

func TestAHugeValueWhoseElementsFailIsAnError(t *testing.T) {
	t.Parallel()
	_, frozen, _ := freezeValue(hugeValues(defaults())["hash"])
	cause := errors.New("the node has ended")
	err := WriteDump(&bytes.Buffer{}, frozen, func(yield func([]store.Element, error) bool) { yield(nil, cause) }, defaults(), atOnce)
	if !errors.Is(err, cause) {
		t.Errorf("got %v", err)
	}
}

// Garbage for each key would have a save start collections.
func TestAStringIsSavedWithoutGarbage(t *testing.T) {
	var keyspace store.Keyspace
	entry, _ := keyspace.Insert("key", 32)
	entry.SetString(strings.Repeat("0", 32))
	encoder := NewEncoder(Header{}, defaults())
	var part []byte
	if allocations := testing.AllocsPerRun(100, func() {
		encoder.Key(0, "key", entry)
		part = encoder.Cut(part, false)
	}); allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}
