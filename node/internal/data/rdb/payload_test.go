package rdb

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

func defaults() *config.Config {
	cfg := config.Default()
	return &cfg
}

func restoreBody(body string) (store.Value, error) {
	return Restore(appendFooter([]byte(body), 0, 10), defaults())
}

func dumpValue(value store.Value) []byte { return dumpAs(value, defaults()) }

func dumpAs(value store.Value, cfg *config.Config) []byte {
	var entry store.Entry
	entry.Set(value)
	return AppendDump(nil, &entry, cfg)
}

func TestChecksumIsCRC64Jones(t *testing.T) {
	if got := checksum(checksum(0, []byte("1234")), []byte("56789")); got != 0xE9C6D914C4B8D9CA {
		t.Errorf("the check value is %#x", got)
	}
}

func TestEveryLayoutIsRead(t *testing.T) {
	for _, sample := range sound() {
		if value, err := restoreBody(sample.body); err != nil {
			t.Errorf("%s: %v", sample.name, err)
		} else if got := describe(value); got != sample.want {
			t.Errorf("%s\n got: %s\nwant: %s", sample.name, got, sample.want)
		}
		for cut := range len(sample.body) {
			if _, err := restoreBody(sample.body[:cut]); !errors.Is(err, io.ErrUnexpectedEOF) {
				t.Errorf("%s, cut to %d bytes: %v", sample.name, cut, err)
			}
		}
	}
}

func TestDamageIsNamedAndCostsNoMemory(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for _, sample := range damaged() {
		if _, err := restoreBody(sample.body); err == nil || !strings.Contains(err.Error(), sample.want) {
			t.Errorf("%s: got %v, want %s", sample.name, err, sample.want)
		}
		if _, err := load("REDIS0011"+sample.body[:1]+"\x01k"+sample.body[1:], Options{}); err == nil {
			t.Errorf("%s: loaded from a file with no end", sample.name)
		}
	}
	runtime.ReadMemStats(&after)
	if taken := after.TotalAlloc - before.TotalAlloc; taken > 4<<20 {
		t.Errorf("refusing them took %d bytes", taken)
	}
}

func TestTheFooterIsChecked(t *testing.T) {
	payload := dumpValue(store.String("hello"))
	for i := range payload {
		spoilt := bytes.Clone(payload)
		spoilt[i]++
		for _, bad := range [][]byte{spoilt, payload[:i]} {
			if _, err := Restore(bad, defaults()); !errors.Is(err, ErrFooter) {
				t.Errorf("%q: %v", bad, err)
			}
		}
	}
	newer := []byte("\x00\x01x\x0c\x00")
	if _, err := Restore(binary.LittleEndian.AppendUint64(newer, checksum(0, newer)), defaults()); !errors.Is(err, ErrFooter) {
		t.Errorf("version 12: %v", err)
	}
}

func FuzzRestore(f *testing.F) {
	for _, sample := range slices.Concat(sound(), damaged()) {
		f.Add(sample.body)
	}
	f.Fuzz(func(t *testing.T, body string) {
		_, _ = RestoreFunctions(appendFooter([]byte(body), 0, 10), defaults())
		value, err := restoreBody(body)
		if err != nil {
			return
		}
		again, err := Restore(dumpValue(value), defaults())
		if err != nil {
			t.Fatalf("%s was accepted, and its dump is not: %v", describe(value), err)
		}
		if body[0] != typeStream3 && describe(again) != describe(value) {
			t.Errorf("%s came back as %s", describe(value), describe(again))
		}
	})
}

func TestAStreamGoesOnFromAWrongLength(t *testing.T) {
	for _, stored := range []byte{0, 3} {
		value, err := restoreBody("\x0f\x01" + streamNode() + string(stored) + "\x06\x00\x00")
		if err != nil {
			t.Fatal(err)
		}
		s := value.Clone().(*store.Stream)
		s.Append(store.StreamID{Millis: 7}, []string{"f", "v"}, defaults())
		if saved, err := Restore(dumpValue(s), defaults()); err != nil || saved.Len() != int(stored)+1 {
			t.Fatalf("a length of %d, with one entry more, is saved as %v: %v", stored, saved, err)
		}
		s.Delete(store.StreamID{Millis: 5})
		s.Delete(store.StreamID{Millis: 7})
		if saved, err := Restore(dumpValue(s), defaults()); err != nil || saved.Len() != 0 {
			t.Errorf("a length of %d, with no entry left, is saved as %v: %v", stored, saved, err)
		}
	}
}
