package persistence_test

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// commands returns command lines as an AOF holds them.
func commands(lines ...string) string {
	var file []byte
	for _, line := range lines {
		file = resp.AppendRequest(file, strings.Fields(line)...)
	}
	return string(file)
}

// aofOf returns an AOF with no base and these incremental files.
func aofOf(increments ...string) nodetest.Files {
	files := nodetest.Files{}
	for i, text := range increments {
		name := fmt.Sprintf("appendonly.aof.%d.incr.aof", i+1)
		files["appendonlydir/"+name] = text
		files[manifest] += fmt.Sprintf("file %s seq %d type i\n", name, i+1)
	}
	return files
}

func snapshotOf(t *testing.T, script string) string {
	t.Helper()
	n := nodetest.Start(t)
	n.Run(script + "\n save")
	return n.Disk.Files()["dump.rdb"]
}

func TestATornTailIsTrimmedLoggedAndKeptAside(t *testing.T) {
	t.Parallel()
	whole := commands("set a 1")
	for _, tail := range []string{"*", commands("set a 2")[:20], commands("multi", "incr a"), "#TS:16"} {
		n := bootFrom(t, aofOf(whole+tail), "appendonly yes")
		files := n.Disk.Files()
		if aside := fmt.Sprint(increment, ".torn-at-", len(whole)); files[increment] != whole || files[aside] != tail {
			t.Errorf("the tail %q leaves %q", tail, files)
		}
		if !strings.Contains(n.Log(), fmt.Sprintf("Trimmed %d bytes off %s", len(tail), increment)) {
			t.Errorf("the tail %q is logged as %s", tail, n.Log())
		}
		n.Run("incr a => 2")
		n.Restart()
		n.Run(`get a => "2"`)
	}
}

func TestASmallDamagedTailIsTrimmedIfThatIsAllowed(t *testing.T) {
	t.Parallel()
	whole := commands("set a 1")
	directives := []string{"as redis-8.8", "appendonly yes", "aof-load-corrupt-tail-max-size 40"}
	n := bootFrom(t, aofOf(whole+"junk"), directives...)
	if n.Run(`get a => "1"`); n.Disk.Files()[fmt.Sprint(increment, ".torn-at-", len(whole))] != "junk" {
		t.Errorf("the files are %q", n.Disk.Files())
	}
	for tail, want := range map[string]string{
		strings.Repeat("j", 41): "no command starts", commands("arset a 0 x"): "ARSET, which shardlab does not implement",
	} {
		if err := nodetest.New(t, nodetest.DiskWith(aofOf(whole+tail)), directives...).Boot(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the tail %q gives %v, want %s", tail, err, want)
		}
	}
}

func TestADamagedFileIsNamedAndLeftUntouched(t *testing.T) {
	t.Parallel()
	good, dump := commands("set a 1"), snapshotOf(t, "set key precious")
	with := func(files nodetest.Files, name, text string) nodetest.Files {
		files[name] = text
		return files
	}
	for _, c := range []struct {
		files            nodetest.Files
		directive        string
		culprit, because string
	}{
		{files: aofOf(good + "junk" + good), culprit: increment, because: "no command starts at byte 27"},
		{files: aofOf(good + "*1\r\n$x\r\n" + good), culprit: increment, because: "the command at byte 27 is malformed"},
		{files: aofOf(good + commands("frobnicate")), culprit: increment, because: "at byte 27: ERR unknown command 'frobnicate'"},
		{files: aofOf(commands("select 16") + good), culprit: increment, because: "database 16, and there are only databases 0 to 15"},
		{files: aofOf(commands("config set dbfilename x")), culprit: increment, because: "cannot be replayed"},
		{files: aofOf(good[:9], good), culprit: increment, because: "ends in the middle"},
		{files: aofOf(good[:9]), directive: "aof-load-truncated no", culprit: increment, because: "aof-load-truncated is off"},
		{files: with(aofOf(good), manifest, "file ../dump.rdb seq 1 type b\n"), culprit: manifest, because: "names a path"},
		{files: with(aofOf(good), manifest, ""), culprit: manifest, because: "missing or empty"},
		{files: nodetest.Files{manifest: aofOf("")[manifest]}, culprit: increment, because: "does not exist"},
		{files: nodetest.Files{increment: good}, culprit: increment, because: "manifest is missing"},
		{files: nodetest.Files{base: dump}, culprit: base, because: "manifest is missing"},
		{files: nodetest.Files{"appendonly.aof": good + "junk"}, culprit: "appendonly.aof", because: "no command starts"},
		{files: nodetest.Files{"appendonly.aof": dump[:len(dump)-12]}, culprit: "appendonly.aof", because: "unexpected EOF"},
		{files: nodetest.Files{"dump.rdb": strings.Replace(dump, "precious", "pernicio", 1)}, culprit: "dump.rdb", because: "checksum"},
		{files: nodetest.Files{"dump.rdb": dump[:len(dump)/2]}, directive: "appendonly no", culprit: "dump.rdb", because: "unexpected EOF"},
		{files: nodetest.Files{"dump.rdb": ""}, directive: "appendonly no", culprit: "dump.rdb"},
	} {
		n := nodetest.New(t, nodetest.DiskWith(c.files), "appendonly yes", "save 1 1", c.directive)
		if err := n.Boot(); err == nil || !strings.Contains(err.Error(), c.culprit) || !strings.Contains(err.Error(), c.because) {
			t.Errorf("%q\n got: %v\nwant: %s, %s", c.files, err, c.culprit, c.because)
		}
		if after := n.Disk.Files(); !maps.Equal(after, c.files) {
			t.Errorf("%q became %q", c.files, after)
		}
	}
}

func TestASingleFileAOFBecomesTheBase(t *testing.T) {
	t.Parallel()
	for _, start := range []string{commands("select 0", "set a 1"), snapshotOf(t, "set a 1")} {
		n := bootFrom(t, nodetest.Files{"appendonly.aof": start + commands("incr a")}, "appendonly yes")
		wantNames(t, n, manifest, "appendonlydir/appendonly.aof", increment)
		n.Run("incr a => 3")
		n.Restart()
		n.Run("incr a => 4")
		rewrite(n)
		wantNames(t, n, manifest, "appendonlydir/appendonly.aof.2.base.rdb", "appendonlydir/appendonly.aof.2.incr.aof")
	}
}

func TestAFailedReloadKeepsTheData(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "appendonly yes")
	n.Run("set key 1")
	if err := n.Disk.Remove(base); err != nil {
		t.Fatal(err)
	}
	n.Refuses("debug loadaof", "Error trying to load the AOF")
	n.Refuses("debug reload nosave", "Error trying to load the RDB")
	n.Run(`get key => "1"`)
}

func TestNoDirectiveLeadsOutOfTheDirectory(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "enable-protected-configs yes", "appendonly yes")
	for _, directive := range []string{
		"dir ..", "dir elsewhere", "dbfilename ../dump.rdb", "dbfilename elsewhere/dump.rdb", "dbfilename ..", "dbfilename appendonlydir",
		"appendfilename other.aof", "appenddirname ..", "cluster-config-file ../nodes.conf",
		"logfile ../log", "pidfile ../pid", "aclfile ../acl", "unixsocket ../socket",
	} {
		n.Refuses("config set "+directive, "CONFIG SET failed")
	}
	n.Refuses("config rewrite", "without a config file")
	n.Refuses("acl save", "not configured to use an ACL file")
	n.Run("config set dbfilename other.rdb\n save")
	wantNames(t, n, manifest, base, increment, "other.rdb")
}

// FuzzLoad checks that no AOF crashes a node, and that one which is refused is not touched.
func FuzzLoad(f *testing.F) {
	f.Add(commands("select 0", "set a 1", "multi", "rpush l 1 2", "blpop l 0", "exec", "expire a 0"))
	f.Add("#shardlab:1 writes 1 9 2 =AQE\r\n#shardlab:1 state " + strings.Repeat("a", 40) + " 9 0\r\n#shardlab:1 at 9 1\r\n" + commands("incr a"))
	f.Add(commands("subscribe news", "wait 1 0", "xread block 0 streams s $", "quit", "reset") + "*2\r\n$3")
	f.Fuzz(func(t *testing.T, text string) {
		files := aofOf(text)
		n := nodetest.New(t, nodetest.DiskWith(files), "appendonly yes", "proto-max-bulk-len 1mb")
		err := n.Boot()
		switch {
		case err == nil:
			n.Run("ping => PONG")
		case !strings.Contains(err.Error(), increment) || !maps.Equal(n.Disk.Files(), files):
			t.Errorf("%v, and the files are %q", err, n.Disk.Files())
		}
	})
}

// Plain SETs take a short cut, unless notifications are on.
func TestPlainSetsLoadAsTheCommandDoes(t *testing.T) {
	t.Parallel()
	lines := []string{"rpush list x", "set timed 1 pxat 9999999999999", "set list 2", "set timed 3", "append edited x", "set edited y"}
	for i := range 3000 { // so that the reader's buffer is used again
		lines = append(lines, fmt.Sprintf("set key%d value%d", i%2000, i))
	}
	file := commands(append(lines, "select 1", "set list other")...)
	for _, events := range []string{`""`, "KEA"} {
		n := bootFrom(t, aofOf(file), "appendonly yes", "notify-keyspace-events "+events)
		n.Run(`dbsize => 2003
			mget list timed key0 key1999 => ["2" "3" "value2000" "value1999"]
			ttl timed => -1
			object encoding edited => "embstr"
			select 1
			get list => "other"`)
	}
}
