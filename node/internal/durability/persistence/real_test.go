package persistence_test

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
	"github.com/shardlab/shardlab/node/internal/testbed/realserver"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

func writeDir(t *testing.T, files nodetest.Files) (dir string) {
	t.Helper()
	tree := fstest.MapFS{}
	for name, text := range files {
		tree[name] = &fstest.MapFile{Data: []byte(text)}
	}
	dir = t.TempDir()
	if err := os.CopyFS(dir, tree); err != nil {
		t.Fatal(err)
	}
	return dir
}

func readDir(t *testing.T, dir string) nodetest.Files {
	t.Helper()
	files := nodetest.Files{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			var text []byte
			text, err = os.ReadFile(filepath.Join(dir, name))
			files[name] = string(text)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func TestAnAOFGoesToARealServerAndBack(t *testing.T) { realserver.ForEach(t, passAOFBothWays) }

func passAOFBothWays(t *testing.T, program realserver.Program) {
	as := "as " + program.As.String()
	n := nodetest.Start(t, as, "appendonly yes", "hash-max-listpack-entries 2")
	// All types are in the base, which is a snapshot, and again in the commands that follow it.
	fill := func() {
		n.Run(nodetest.Sample)
		if program.As.Has(flavor.IdempotentStreams) {
			n.Run(`xadd once 4000000000000-1 a 1
				xcfgset once idmp-maxsize 5
				xadd once idmp p i * a 2
				xgroup create once g 0
				xnack once g fatal ids 1 4000000000000-1 force`)
		}
		if program.As.Has(flavor.FieldExpiry) {
			n.Run(`hset few a 1 b 2
				hset many a 1 b 2 c 3
				hexpireat few 4000000000 fields 1 b
				hexpireat many 4000000000 fields 2 a c`)
		}
	}
	fill()
	for _, key := range strings.Fields(strings.Trim(n.Do("keys *"), "[]")) {
		n.Run(fmt.Sprintf("rename %s %s", key, strings.Replace(key, `"`, `"base:`, 1)))
	}
	n.Run("function flush")
	rewrite(n)
	fill()
	files := n.Disk.Files()
	n.Run("incr theirs")

	for _, preamble := range []string{"yes", "no"} {
		dir := writeDir(t, files)
		theirs := program.StartIn(t, dir, "--appendonly", "yes", "--aof-use-rdb-preamble", preamble, "--aof-timestamp-enabled", "yes")
		checker, checked := "redis-check-aof", manifest
		if program.As == flavor.Valkey91 { // Its AOF checker does not know its own snapshots, so takes any base for commands.
			checker, checked = "valkey-check-rdb", path.Join(path.Dir(manifest), "appendonly.aof.2.base.rdb")
		}
		if out, err := exec.Command(filepath.Join(filepath.Dir(program.Path), checker), filepath.Join(dir, checked)).CombinedOutput(); err != nil {
			t.Errorf("%s: %v\n%s", checker, err, out)
		}
		theirs.Must("bgrewriteaof")
		testkit.Until(t, "its rewrite", func() bool { return strings.Contains(theirs.Must("info").Text, "aof_rewrite_in_progress:0") })
		theirs.Must("incr", "theirs")
		theirs.Kill()

		back := bootFrom(t, readDir(t, dir), as, "appendonly yes")
		back.WantDigest(n.Digest())
		if program.As.Has(flavor.IdempotentStreams) {
			back.Run(`xadd once idmp p i * a 2 => "4000000000000-2"
				xpending once g - + 9 => [["4000000000000-1" "" -1 9223372036854775807]]`)
		}
	}
}
