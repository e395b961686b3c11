package sandbox_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// seedScript was written for one server, so some of its commands span slots.
var seedScript = `# A shop.
SET stale 1
FLUSHALL
SELECT 0

SET greeting "hello \"world\"\n\xff"
  set 'two words' café
MSET a 1 b 2 c 3 gone 4
DEL gone nothing
3 INCR visits
SET session abc EX 3600
RPUSH queue x y z #notacomment
HSET user:1 name Ann age 30
SADD left 1 2
SADD right 2 3
SUNIONSTORE both left right
RENAME session renamed
ZADD scores 1.5 ann 2 bob
XADD log 1-1 what this
XGROUP CREATE log readers 0
MULTI
SET a dropped
DISCARD
MULTI
APPEND a 0
APPEND b 0
EXEC
GET a
` + input.Join([]string{"FUNCTION", "LOAD", aLibrary}) + "\n"

func (l *lab) wantSeeded() {
	l.Helper()
	client := l.client()
	for command, want := range map[string]string{
		"GET greeting": `"hello \"world\"\n\xff"`, "GET 'two words'": `"caf\xc3\xa9"`, "GET a": `"10"`, "GET b": `"20"`, "GET c": `"3"`,
		"GET visits": `"3"`, "GET renamed": `"abc"`, "LINDEX queue 3": `"#notacomment"`, "LLEN queue": "(integer) 4", "HGET user:1 age": `"30"`,
		"SCARD both": "(integer) 3", "ZSCORE scores ann": `"1.5"`, "XGROUP CREATECONSUMER log readers me": "(integer) 1", "TTL a": "(integer) -1",
	} {
		args, _ := input.Split(command)
		if got := pipeline(l.T, client, [][]string{args})[0].String(); got != want {
			l.Errorf("%s gives %s, want %s", command, got, want)
		}
	}
	if ttl := client.Do(l.ctx, "TTL", "renamed").Val().Int; ttl < 3000 || ttl > 3600 {
		l.Errorf("an hour has become %d s", ttl)
	}
	keys := 0
	for _, n := range l.status().Nodes {
		if keys += n.Keys; n.ReplicaOf == nil {
			l.wantReply(nameOf(n), "FCALL seven 0", "(integer) 7")
		}
	}
	if keys != 2*14 {
		l.Errorf("the primaries and their replicas have %d keys, want twice 14", keys)
	}
}

func fileWith(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	writeFile(t, path, text)
	return path
}

func asRESP(script string) string {
	var text strings.Builder
	for line := range strings.Lines(strings.Replace(script, "3 INCR visits", "INCRBY visits 3", 1)) {
		if args, _ := input.Split(line); len(args) > 0 && args[0] != "#" {
			fmt.Fprintf(&text, "*%d\r\n", len(args))
			for _, arg := range args {
				fmt.Fprintf(&text, "$%d\r\n%s\r\n", len(arg), arg)
			}
		}
	}
	return text.String()
}

func TestImportTakesCommandsHoweverTheyWereSaved(t *testing.T) {
	l := newLab(t)
	var wide strings.Builder
	for _, unit := range utf16.Encode([]rune("\uFEFF" + seedScript)) {
		wide.Write([]byte{byte(unit), byte(unit >> 8)})
	}
	for form, text := range map[string]string{
		"plain": seedScript, "Windows": "\uFEFF" + strings.ReplaceAll(seedScript, "\n", "\r\n"), "UTF-16": wide.String(),
		"CR, and none at the end": strings.TrimSuffix(strings.ReplaceAll(seedScript, "\n", "\r"), "\r"), "RESP": asRESP(seedScript) + "\n",
		"from a web page":    strings.Replace(seedScript, "SADD left 1 2", "\u00a0SADD\u00a0left\u00a01 2", 1),
		"longer than a read": strings.Repeat("# padding\r\n", 20_000) + seedScript,
	} {
		t.Log(form)
		l.run("reset")
		_, err := l.s.Import(l.ctx, fileWith(t, "seed", text))
		l.must(err)
		l.wantSeeded()
	}
}

// seededServer returns the directory of one server that has run the script, and stopped.
func seededServer(t *testing.T) string {
	dir := t.TempDir()
	cfg, _, err := node.ParseArgs([]string{"--port", "0", "--dir", dir, "--appendonly", "yes"})
	noError(t, err)
	server, err := node.Start(cfg, node.Env{})
	noError(t, err)
	defer server.Kill()
	client := server.Connect()
	defer client.Close()
	for line := range strings.Lines(strings.Replace(seedScript, "3 INCR visits", "INCRBY visits 3", 1)) {
		if args, _ := input.Split(line); len(args) > 0 && args[0] != "#" {
			_, err := client.Do(bounded(t), args...)
			noError(t, err)
		}
	}
	noError(t, server.Shutdown())
	return dir
}

func TestImportTakesTheFilesOfOneServer(t *testing.T) {
	l, dir := newLab(t), seededServer(t)
	parts, _ := filepath.Glob(filepath.Join(dir, "appendonlydir", "*"))
	single := fileWith(t, "old", textOf(t, parts[0])+textOf(t, parts[1]))
	for _, paths := range [][]string{{filepath.Join(dir, "dump.rdb")}, {dir}, {filepath.Join(dir, "appendonlydir")}, parts, {single}} {
		t.Log(paths)
		l.run("reset")
		l.must(l.client().Set(l.ctx, "mine", "kept", 0).Err())
		loaded, err := l.s.Import(l.ctx, paths...)
		if want := (sandbox.Imported{Keys: 14, Libraries: 1}); err != nil || loaded != want {
			t.Fatalf("got %+v, %v", loaded, err)
		}
		if l.client().Do(l.ctx, "DEL", "mine").Val().Int != 1 {
			t.Error("the server's FLUSHALL has reached the cluster")
		}
		l.caughtUp()
		l.wantSeeded()
	}
	l.run("reset", "clock skip 2h")
	if out, err := output(t, l.s, "import "+filepath.Join(dir, "dump.rdb")); !strings.Contains(out, "13 keys, 1 function library (1 more had expired)") {
		t.Errorf("got %q, %v", out, err)
	}
}

func TestImportTakesAClusterOfAnotherSize(t *testing.T) {
	dir := newDir(t)
	l := newLab(t, sandbox.WithDir(dir), sandbox.WithNodes(8))
	check := l.fill("k", 1000)
	_, err := l.s.Import(l.ctx, fileWith(t, "more", "RPUSH {k1}list a b\nSET {k2}stale 1\n"))
	l.must(err)
	// The AOF of the node that loses k1 deletes it, and a replica's has a key that has since gone.
	l.run("reshard --key k1 --to "+l.port("key:k3"), "kill replica-of:key:k2")
	l.must(l.client().Do(l.ctx, "DEL", "{k2}stale").Err())
	exported := filepath.Join(t.TempDir(), "out")
	l.must(errors.Join(l.s.Export(l.ctx, exported), l.s.Stop(l.ctx)))
	dumps, _ := filepath.Glob(filepath.Join(dir, "dump-*.rdb"))

	for _, paths := range [][]string{{dir}, {exported}, dumps} {
		l.s = sandboxtest.Start(t, sandbox.WithImport(paths...))
		check()
		if list, stale := l.client().Do(l.ctx, "LLEN", "{k1}list").Val().Int, l.client().Get(l.ctx, "{k2}stale").Val(); list != 2 || stale != "" {
			t.Errorf("from %v the list has %d items, and the deleted key is %q", paths, list, stale)
		}
	}
}

func TestImportNamesWhatIsWrongAndLoadsNothing(t *testing.T) {
	l, dir := newLab(t), seededServer(t)
	good, dump := fileWith(t, "good", "SET a 1\n"), textOf(t, filepath.Join(dir, "dump.rdb"))
	aof := textOf(t, filepath.Join(dir, "appendonlydir", "appendonly.aof.1.incr.aof"))
	for text, want := range map[string]string{
		"SET a 1\r\n\r\nSTE b 2\r\n":           `line 3: "STE" is not a command; did you mean SET?`,
		"SET a 1\nHSET h f\n":                  "line 2: wrong number of arguments: it is HSET key",
		"HSET h f v g\n":                       "line 1: a server would answer this HSET with ERR wrong number",
		"SET a 1 # why\n":                      "line 1: a server would answer this SET with ERR syntax error",
		"SET a \"open\n":                       "line 1: a quote is not closed",
		"SELECT 1\n":                           "line 1: it uses database 1, and there is only database 0: use --as valkey-9.1, and set cluster-databases to 2",
		"\nMULTI\nSET a 1\n":                   "line 2: this MULTI has no EXEC",
		"SHUTDOWN\n":                           "line 1: SHUTDOWN manages a server",
		"BLPOP q 0\n":                          "line 1: BLPOP could wait for ever",
		asRESP("SET a 1\nSET b 2\n")[:40]:      "byte 27: the file ends in the middle",
		"*2\r\n$3\r\nDEL\r\n$1\r\nab\r\n":      "byte 0: the RESP is malformed",
		dump[:len(dump)/2]:                     "bad RDB at byte",
		strings.Replace(dump, "Ann", "Bob", 1): "wrong checksum",
		aof[:len(aof)-5]:                       "ends in the middle of a command",
	} {
		bad := fileWith(t, "bad", text)
		_, err := l.s.Import(l.ctx, good, bad)
		wantError(t, err, bad+": ", want, "nothing was imported")
	}
	if _, err := l.s.Import(l.ctx, good, filepath.Join(dir, "missing")); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("got %v", err)
	}
	l.wantNoKeys()

	_, err := l.s.Import(l.ctx, fileWith(t, "clash", "SET a 1\nLPUSH a x\nSET b 2\n"))
	wantError(t, err, "1 command failed", "line 2: WRONGTYPE")
	if got := l.client().Get(l.ctx, "b").Val(); got != "2" {
		t.Errorf("b is %q", got)
	}
	l.run("reshard --key a --to 1 --hold")
	l.wantError(l.try("import "+good), "reshard --finish")
}

func TestKeysListsEveryShard(t *testing.T) {
	l := newLab(t, sandbox.WithNodeTimeout(time.Minute))
	l.fill("k", 4000)
	l.fill("{foo}", 30)
	l.must(l.client().Set(l.ctx, "big", strings.Repeat("x", 5000), time.Hour).Err())
	l.must(l.client().Do(l.ctx, "RPUSH", "bin\xff", "x").Err())
	l.run("reshard --key foo --to 1 --hold")

	keys, err := l.s.Keys(l.ctx, "*")
	if err != nil || len(keys) != 4032 {
		t.Fatalf("got %d keys, %v", len(keys), err)
	}
	if big := keys[0]; big.Key != "big" || big.Type != "string" || big.Size < 5000 || big.TTLMillis < 3e6 || big.Slot != 6392 || big.Node != l.node("key:big").Port {
		t.Errorf("got %+v", big)
	}
	keys, _ = l.s.Keys(l.ctx, "{foo}*")
	if halves := slices.CompactFunc(slices.SortedFunc(slices.Values(keys), func(a, b sandbox.KeyInfo) int { return a.Node - b.Node }),
		func(a, b sandbox.KeyInfo) bool { return a.Node == b.Node }); len(keys) != 30 || len(halves) != 2 {
		t.Errorf("the half-moved slot has %+v", keys)
	}
	if out, _ := output(t, l.s, "keys bin* --json"); !strings.Contains(out, `"type":"list","ttl_ms":-1`) || !strings.Contains(out, `"key_base64":"Ymlu/w=="`) {
		t.Errorf("got %s", out)
	}

	top, err := l.s.TopKeys(l.ctx, "*", 1)
	l.must(err)
	if diff := cmp.Diff([]any{"big", 12182, "foo", 30}, []any{top.Keys[0].Key, top.Slots[0].Slot, top.Tags[0].Tag, top.Tags[0].Keys}); diff != "" {
		t.Error(diff)
	}

	l.run("pause key:big")
	keys, err = l.s.Keys(l.ctx, "{foo}*")
	if wantError(t, err, "are left out", "paused"); len(keys) != 30 {
		t.Errorf("the others have %d keys", len(keys))
	}
}
