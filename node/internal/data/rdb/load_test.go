package rdb

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

func load(file string, opts Options) (*Contents, error) {
	opts.Config = cmp.Or(opts.Config, defaults())
	return Load(bufio.NewReader(strings.NewReader(file)), opts)
}

// unchecked ends a file as a server does that has rdbchecksum turned off.
const unchecked = "\xff\x00\x00\x00\x00\x00\x00\x00\x00"

func describeKeys(keyspace *store.Keyspace) []string {
	var lines []string
	for key, entry := range keyspace.All() {
		lines = append(lines, fmt.Sprintf("%s %d %s", key, entry.ExpireAt(), describe(entry.Value())))
	}
	slices.Sort(lines)
	return lines
}

// everyRecord has each opcode, a key that expires at 9 ms, one at 2 s, and an empty set.
const everyRecord = "REDIS0011" + "\xfa\x01a\xc0\x40" + "\xf5\x03lua" + "\xfe\x00" + "\xfb\x03\x02" + "\xf4\x01\x03\x02" +
	"\xfc" + someTime + "\xf8\x05" + "\x00\x03old\x01x" +
	"\xfd\x02\x00\x00\x00" + "\xf9\xff" + "\x00\x03new\x01y" +
	"\x02\x04none\x00" + "\x00\x04kept\x01z" + unchecked

func TestEveryRecordIsRead(t *testing.T) {
	c, err := load(everyRecord, Options{})
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprint(c.Aux, c.Functions, describeKeys(c.Databases.Open(0)))
	if want := `[{a 64}] [lua] [kept 0 string "z" new 2000 string "y" old 9 string "x"]`; got != want {
		t.Errorf("\n got: %s\nwant: %s", got, want)
	}
	for cut := range len(everyRecord) {
		if _, err := load(everyRecord[:cut], Options{}); !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("cut to %d bytes: %v", cut, err)
		}
	}
}

func TestBadFilesAreRefusedWithTheCause(t *testing.T) {
	for _, sample := range []struct{ file, want string }{
		{"*1\r\n$4\r\nPING\r\n", "does not start with REDIS"},
		{"VALKEY011" + unchecked, "does not start with REDIS or VALKEY and a version"},
		{"REDIS0080" + unchecked, "does not start with REDIS or VALKEY and a version"},
		{"REDIS0012" + unchecked, "version 12, which valkey-8.0 cannot read"},
		{"VALKEY080" + unchecked, "valkey-9.1"},
		{"REDIS0055" + unchecked, "version 55, which no server"},
		{"REDIS0010\xff12345678", "wrong checksum"},
		{"REDIS0010\x00\x01k\x00\x00\x01k\x00" + unchecked, `at byte 17: duplicate key "k"`},
		{"REDIS0010\xfe\x10\x00\x01k\x00" + unchecked, "in database 16, and there are only databases 0 to 15: set databases to 17 or more"},
		{"REDIS0010\x14\x01k\x01x" + unchecked, `key "k": damaged listpack`},
		{"REDIS0010\xf7" + unchecked, "modules are not supported"},
	} {
		if _, err := load(sample.file, Options{}); err == nil || !strings.Contains(err.Error(), sample.want) {
			t.Errorf("%q: got %v, want %s", sample.file, err, sample.want)
		}
	}
}

func TestWhatIsCutInPiecesLoadsAndLeavesWhatFollows(t *testing.T) {
	var keyspace store.Keyspace
	for _, sample := range sound() {
		if value, _ := restoreBody(sample.body); sample.body[0] != typeStream3 {
			entry, _ := keyspace.Insert(sample.name, 0)
			entry.Set(value)
		}
	}
	keyspace.SetExpiry("LZF", 1234)
	encoder := NewEncoder(Header{Aux: []Field{{"repl-offset", "70000"}}}, defaults())
	var written bytes.Buffer
	out := NewOutput(&written, encoder, atOnce)
	var part []byte
	for key, entry := range keyspace.All() {
		encoder.Key(0, key, entry)
		part = encoder.Cut(part, false)
		_ = out.Write(part)
	}
	_ = out.Finish()
	file := written.Bytes()

	const follows = "*1\r\n$4\r\nPING\r\n"
	for _, wrap := range []func(io.Reader) io.Reader{iotest.OneByteReader, iotest.DataErrReader} {
		source := bufio.NewReaderSize(wrap(strings.NewReader(string(file)+follows)), 16)
		c, err := Load(source, Options{Config: defaults()})
		if err != nil {
			t.Fatal(err)
		}
		if got, want := describeKeys(c.Databases.Open(0)), describeKeys(&keyspace); !slices.Equal(got, want) {
			t.Errorf("\n got: %q\nwant: %q", got, want)
		}
		rest, _ := io.ReadAll(source)
		if offset, _ := c.Get("repl-offset"); offset != "70000" || string(rest) != follows || c.Size != int64(len(file)) {
			t.Errorf("got offset %q, size %d of %d, and then %q", offset, c.Size, len(file), rest)
		}
	}
}

func FuzzLoad(f *testing.F) {
	f.Add(everyRecord)
	for _, sample := range sound() {
		f.Add("REDIS0011" + sample.body[:1] + "\x01k" + sample.body[1:] + unchecked)
	}
	f.Fuzz(func(t *testing.T, file string) {
		c, err := load(file, Options{})
		if err != nil {
			return
		}
		again, err := load(string(encode(c, defaults())), Options{})
		if err != nil || again.Databases.Len() != c.Databases.Len() {
			t.Errorf("%q loaded, and did not come back once saved: %v", describeKeys(c.Databases.Open(0)), err)
		}
	})
}

func encode(c *Contents, cfg *config.Config) []byte {
	encoder := NewEncoder(c.Header, cfg)
	for number, keys := range c.Databases.All() {
		for key, entry := range keys.All() {
			encoder.Key(number, key, entry)
		}
	}
	return finish(encoder)
}

func atOnce(compute func()) { compute() }

func finish(encoder *Encoder) []byte {
	var file bytes.Buffer
	out := NewOutput(&file, encoder, atOnce)
	_ = out.Write(encoder.Cut(nil, false))
	_ = out.Finish()
	return file.Bytes()
}
