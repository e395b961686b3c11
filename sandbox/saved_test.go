package sandbox_test

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// copySaved copies a directory that a sandbox on ports 7001 and up has left, and moves it to other ports.
func copySaved(t *testing.T, from string, firstPort int) (dir string) {
	t.Helper()
	var pairs []string
	for i := range 4 {
		for _, format := range []string{"-%d", ":%d@", "    %d", `"%d":`, `"inside": %d`} {
			pairs = append(pairs, fmt.Sprintf(format, 7001+i), fmt.Sprintf(format, firstPort+i))
		}
		pairs = append(pairs, fmt.Sprintf("%d,", 17001+i), fmt.Sprintf("%d,", firstPort+10000+i))
	}
	ports, dir := strings.NewReplacer(pairs...), t.TempDir()
	noError(t, fs.WalkDir(os.DirFS(from), ".", func(name string, entry fs.DirEntry, err error) error {
		to := filepath.Join(dir, ports.Replace(name))
		if err != nil || entry.IsDir() {
			return os.MkdirAll(to, 0o755)
		}
		text, err := os.ReadFile(filepath.Join(from, name))
		if ext := filepath.Ext(name); ext != ".rdb" && ext != ".aof" {
			text = []byte(ports.Replace(string(text)))
		}
		noError(t, err)
		return os.WriteFile(to, text, 0o600)
	}))
	return dir
}

// testdata/v1 is what a user of the first release has on disk. Never change it:
// a new format gets a directory beside it.
func TestAVersion1SandboxOpensWhole(t *testing.T) {
	t.Parallel()
	for name, opts := range map[string][]sandbox.Option{
		"from its AOFs":      nil,
		"from its snapshots": {sandbox.WithDirective("appendonly", "no")},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			first := quietPort(t)
			s := sandboxtest.Start(t, append(opts, sandbox.WithDir(copySaved(t, filepath.Join("testdata", "v1"), first)))...)
			var got strings.Builder
			status := statusOf(t, s)
			fmt.Fprintln(&got, "currentEpoch", status.CurrentEpoch)
			for _, n := range status.Nodes {
				role := "primary"
				if n.ReplicaOf != nil {
					role = "replica of " + strconv.Itoa(*n.ReplicaOf-first+1)
				}
				fmt.Fprintln(&got, n.Port-first+1, n.ID, role, "epoch", n.ConfigEpoch, n.Slots, n.Keys, "keys")
			}
			script, err := os.ReadFile(filepath.Join("testdata", "v1.txt"))
			noError(t, err)
			for line := range strings.Lines(string(script)) {
				if command, ok := strings.CutPrefix(line, "> "); ok {
					args := strings.Fields(command)
					reply, err := s.Do(bounded(t), args[0], args[1:]...)
					noError(t, err)
					fmt.Fprint(&got, line, reply, "\n")
				}
			}
			if diff := cmp.Diff(string(script), got.String()); diff != "" {
				t.Errorf("%s\nin all:\n%s", diff, got.String())
			}
			events, err := s.Events(t.Context(), 0)
			noError(t, err)
			for _, e := range events {
				if e.Kind == event.WritesLost {
					t.Error(e.Text)
				}
			}
		})
	}
}

func TestExportWaitsForAnAOFThatIsBeingMade(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t, sandbox.WithNodes(1), sandbox.WithReplicas(0), sandbox.WithDirective("appendonly", "no"))
	send(t, s, "1", "SET", "key", "precious")
	send(t, s, "1", "CONFIG", "SET", "rdb-key-save-delay", "200000", "appendonly", "yes")
	out, port := newDir(t), nameOf(find(t, s, "1"))
	noError(t, s.Export(bounded(t), out))
	base, err := os.ReadFile(filepath.Join(out, port, "appendonlydir-"+port, "appendonly-"+port+".aof.1.base.rdb"))
	if !strings.Contains(string(base), "precious") {
		t.Errorf("the base is %q, %v", base, err)
	}
}
