package persistence_test

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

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

func TestAnAOFGoesToARealServerAndBack(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "appendonly yes")
	n.Run("set in-the-base 1")
	rewrite(n)
	n.Run(nodetest.Sample)
	files := n.Disk.Files()
	n.Run("incr theirs")

	for _, preamble := range []string{"yes", "no"} {
		dir := writeDir(t, files)
		theirs := realserver.StartIn(t, dir, "--appendonly", "yes", "--aof-use-rdb-preamble", preamble, "--aof-timestamp-enabled", "yes")
		if out, err := exec.Command("redis-check-aof", filepath.Join(dir, manifest)).CombinedOutput(); err != nil {
			t.Errorf("redis-check-aof: %v\n%s", err, out)
		}
		theirs.Must("bgrewriteaof")
		testkit.Until(t, "its rewrite", func() bool { return strings.Contains(theirs.Must("info").Text, "aof_rewrite_in_progress:0") })
		theirs.Must("incr", "theirs")
		theirs.Kill()

		bootFrom(t, readDir(t, dir), "appendonly yes").WantDigest(n.Digest())
	}
}
