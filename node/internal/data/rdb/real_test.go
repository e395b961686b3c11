package rdb

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
	"github.com/shardlab/shardlab/node/internal/testbed/realserver"
)

const library = "#!lua name=lib\nredis.register_function('one', function() return 1 end)"

// filledServer returns a real server that holds each type in each of its encodings.
func filledServer(t *testing.T, program realserver.Program) *realserver.Server {
	s := program.StartIn(t, t.TempDir())
	s.Must("FUNCTION", "LOAD", library)
	// These lie on both sides of each change of width in a length, an integer or a listpack element.
	edges := []string{"", "007", "-0", "1.5", "\x00\xff\r\n", "9223372036854775807", "-9223372036854775808", "9223372036854775808"}
	for _, bits := range []int{6, 7, 12, 14, 15, 23, 31} {
		for _, n := range []int{1<<bits - 1, 1 << bits, -1 << bits, -1<<bits - 1} {
			edges = append(edges, strconv.Itoa(n))
		}
	}
	small := len(edges)
	for _, length := range []int{63, 64, 125, 126, 4095, 4096, 16377, 16378, 16379, 16384, 70000} {
		edges = append(edges, strings.Repeat("abc", length)[:length])
	}
	for i, edge := range edges {
		s.Must("SET", "string"+strconv.Itoa(i), edge, "EX", "100000")
	}
	for name, elements := range map[string][]string{"small": edges[:small], "large": edges, "numbers": edges[8:small]} {
		for i, element := range elements {
			s.Must("RPUSH", "list"+name, element)
			s.Must("SADD", "set"+name, element)
			s.Must("HSET", "hash"+name, element, element)
			if program.As.Has(flavor.FieldExpiry) {
				s.Must("HSET", "expiring"+name, element, element)
				s.Must("HPEXPIREAT", "expiring"+name, strconv.Itoa(4e12+i*i*i*i*i), "FIELDS", "1", []string{element, "missing"}[i%2])
			}
			s.Must("ZADD", "zset"+name, []string{"-inf", "0.1", "7", "1e300", "inf"}[i%5], element)
			s.Must("XADD", "stream"+name, fmt.Sprintf("%d-%d", 1+i*i*i*i, 5000-i), "f"+strconv.Itoa(i/3), element)
		}
		s.Must("XGROUP", "CREATE", "stream"+name, "g", "0")
		s.Must("XGROUP", "CREATE", "stream"+name, "idle", "$")
		s.Must("XREADGROUP", "GROUP", "g", "ann", "COUNT", "3", "STREAMS", "stream"+name, ">")
		s.Must("XREADGROUP", "GROUP", "g", "bob", "COUNT", "2", "STREAMS", "stream"+name, ">")
		s.Must("XDEL", "stream"+name, "1-5000", "17-4998")
	}
	s.Must("XGROUP", "CREATE", "streamempty", "g", "0", "MKSTREAM")
	s.Must("PFADD", "sketch", "a", "b")
	return s
}

// fingerprint is the real server's own digest of its data, with the stream bookkeeping,
// the fields' expiries and the functions that the digest leaves out.
func fingerprint(s *realserver.Server) string {
	text := s.Must("DEBUG", "DIGEST").Text + enginetest.Format(s.Must("FUNCTION", "LIST", "WITHCODE"))
	for _, name := range []string{"small", "large", "numbers", "empty"} {
		text += enginetest.Format(s.Must("XINFO", "STREAM", "stream"+name, "FULL", "COUNT", "0"))
		var expiries []string
		for _, field := range s.Must("HKEYS", "expiring"+name).Items {
			expiries = append(expiries, enginetest.Format(s.Must("HPEXPIRETIME", "expiring"+name, "FIELDS", "1", field.Text))+field.Text)
		}
		slices.Sort(expiries)
		text += fmt.Sprint(expiries, s.Must("OBJECT", "ENCODING", "expiring"+name).Text)
	}
	return text
}

func TestAFileGoesFromARealServerAndBack(t *testing.T) { realserver.ForEach(t, passFileBothWays) }

func passFileBothWays(t *testing.T, program realserver.Program) {
	origin, cfg := filledServer(t, program), new(config.DefaultAs(program.As))
	origin.Must("SAVE")
	file, err := os.ReadFile(filepath.Join(origin.Dir, "dump.rdb"))
	if err != nil {
		t.Fatal(err)
	}
	contents, err := load(string(file), Options{Config: cfg})
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "dump.rdb"), encode(contents, cfg), 0o600); err != nil {
		t.Fatal(err)
	}
	if got, want := fingerprint(program.StartIn(t, dir, "--sanitize-dump-payload", "yes")), fingerprint(origin); got != want {
		t.Errorf("\n got: %.3000s\nwant: %.3000s", got, want)
	}
}

func TestPayloadsGoFromARealServerAndBack(t *testing.T) { realserver.ForEach(t, passPayloadsBothWays) }

func passPayloadsBothWays(t *testing.T, program realserver.Program) {
	origin, cfg := filledServer(t, program), new(config.DefaultAs(program.As))
	target := program.StartIn(t, t.TempDir(), "--sanitize-dump-payload", "yes")
	for _, key := range origin.Must("KEYS", "*").Items {
		value, err := Restore([]byte(origin.Must("DUMP", key.Text).Text), cfg)
		if err != nil {
			t.Fatalf("%s: %v", key.Text, err)
		}
		expireAt := max(origin.Must("PEXPIRETIME", key.Text).Int, 0)
		target.Must("RESTORE", key.Text, strconv.FormatInt(expireAt, 10), string(dumpAs(value, cfg)), "ABSTTL")
	}
	sources, err := RestoreFunctions([]byte(origin.Must("FUNCTION", "DUMP").Text), cfg)
	if err != nil {
		t.Fatal(err)
	}
	target.Must("FUNCTION", "RESTORE", string(DumpFunctions(sources, cfg)))
	if got, want := fingerprint(target), fingerprint(origin); got != want {
		t.Errorf("\n got: %.3000s\nwant: %.3000s", got, want)
	}
}

func TestAStreamWithAWrongLengthIsAsLongAsOnARealServer(t *testing.T) {
	server, payload := realserver.Start(t), appendFooter([]byte("\x0f\x01"+streamNode()+"\x03\x06\x00\x00"), 0, 10)
	server.Must("RESTORE", "s", "0", string(payload))
	if value, err := Restore(payload, defaults()); err != nil || int64(value.Len()) != server.Must("XLEN", "s").Int {
		t.Errorf("got %v, %v", value, err)
	}
}
