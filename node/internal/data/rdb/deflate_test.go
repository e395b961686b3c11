package rdb

import (
	"bytes"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/shardlab/shardlab/node/internal/data/store"
)

func TestWhatIsDeflatedInflates(t *testing.T) {
	z := &deflater{}
	rapid.Check(t, func(t *rapid.T) {
		words := rapid.SliceOfN(rapid.SliceOfN(rapid.Byte(), 1, 70), 1, 5).Draw(t, "words")
		var text []byte
		for range rapid.IntRange(1, 20).Draw(t, "runs") {
			text = append(text, bytes.Repeat(rapid.SampledFrom(words).Draw(t, "word"), rapid.IntRange(1, 300).Draw(t, "times"))...)
		}
		if packed := deflate(z, text); packed != nil {
			if got, err := inflate(nil, packed, len(text)); err != nil || !bytes.Equal(got, text) || len(packed) >= len(text) {
				t.Fatalf("%q came back from %q as %q: %v", text, packed, got, err)
			}
		}
	})
}

func TestRDBCompressionShrinksLongStringsThatRepeat(t *testing.T) {
	for _, c := range []struct {
		text               string
		compression, plain bool
	}{
		{strings.Repeat("a", 21), true, false},
		{strings.Repeat("a", 21), false, true},
		{strings.Repeat("a", 20), true, true},
		{"abcdefghijklmnopqrstuvwxyz", true, true},
	} {
		cfg, keyspace := defaults(), &store.Keyspace{}
		cfg.RDBCompression = c.compression
		entry, _ := keyspace.Insert("key", 0)
		entry.Set(store.String(c.text))
		encoder := NewEncoder(Header{}, cfg)
		encoder.Key(0, "key", entry)
		for _, written := range [][]byte{finish(encoder), AppendDump(nil, entry, cfg), DumpFunctions([]string{c.text}, cfg)} {
			if bytes.Contains(written, []byte(c.text)) != c.plain {
				t.Errorf("%+v is written as %q", c, written)
			}
		}
	}
}
