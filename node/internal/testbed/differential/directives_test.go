package differential_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/testbed/realserver"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

func byName(pairs resp.Value) map[string]string {
	values := map[string]string{}
	for pair := range slices.Chunk(pairs.Items, 2) {
		values[pair[0].Text] = pair[1].Text
	}
	return values
}

func TestDirectivesAndTheirDefaults(t *testing.T) {
	realserver.ForEach(t, func(t *testing.T, program realserver.Program) {
		if !program.Matches() {
			t.Skip("the server on the PATH is another version")
		}
		const setByTheTest = "appendonly bind cluster-node-timeout cluster-port dir enable-debug-command hz " +
			"notify-keyspace-events port repl-diskless-sync-delay"
		ourList, theirList := startReference(t, program).newSession(t, "2", map[string]string{}).client.do("CONFIG", "GET", "*")
		ours, theirs := byName(ourList.Value), byName(theirList.Value)
		delete(theirs, "aof-disable-auto-gc") // Only Redis 7.0 does not hide it.
		for name, want := range theirs {
			if got, known := ours[name]; !known || got != want && !among(name, setByTheTest) {
				t.Errorf("%s is %q (listed: %v), want %q", name, got, known, want)
			}
			delete(ours, name)
		}
		if len(ours) > 0 {
			t.Errorf("the real server lacks %v", ours)
		}
	})
}

func TestTheStockFileLoads(t *testing.T) {
	realserver.ForEach(t, func(t *testing.T, program realserver.Program) {
		file := program.StockConfig()
		if program.As == flavor.Valkey91 { // Its package has none.
			file = fileOfEveryDirective(t, program)
		}
		_, err := os.Stat(file)
		testkit.Need(t, "the file that comes with the server", err)
		cfg, _, err := node.ParseArgs([]string{file, "--as", program.As.String()})
		if bind, _ := cfg.Get("bind"); err != nil || bind != "127.0.0.1 -::1" {
			t.Errorf("got bind %q, %v", bind, err)
		}
	})
}

// fileOfEveryDirective states all that a real server lists, as it shows them.
func fileOfEveryDirective(t *testing.T, program realserver.Program) (path string) {
	server, text := program.StartIn(t, t.TempDir()), ""
	values := byName(server.Must("CONFIG", "GET", "*"))
	values["bind"], values["replicaof"], values["slaveof"] = "127.0.0.1 -::1", "no one", "no one"
	for name, value := range values {
		text += name + " " + resp.Quote(value) + "\n"
	}
	path = filepath.Join(server.Dir, "all.conf")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}
