package sandbox_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

func TestConfigRewriteOutlastsRestartsUntilAnOptionSaysOtherwise(t *testing.T) {
	t.Parallel()
	dir, out := newDir(t), newDir(t)
	s := sandboxtest.Start(t, sandbox.WithDir(dir), sandbox.WithPort(quietPort(t)), sandbox.WithNodes(2), patient)
	want := func(name, directive, value string) {
		t.Helper()
		if reply, err := s.Do(bounded(t), name, "CONFIG", "GET", directive); err != nil || reply.Items[1].Text != value {
			t.Errorf("node %s has %v, %v; want %s", name, reply, err, value)
		}
	}
	send(t, s, "2", "CONFIG", "SET", "slowlog-max-len", "7", "save", "")
	send(t, s, "2", "CONFIG", "REWRITE")
	send(t, s, "2", "CONFIG", "SET", "hz", "20")
	noError(t, s.Restart(bounded(t), "2"))
	want("2", "hz", "10")
	want("1", "slowlog-max-len", "128")
	send(t, s, "2", "CONFIG", "SET", "timeout", "99")
	send(t, s, "2", "CONFIG", "REWRITE")

	send(t, s, "1", "CONFIG", "SET", "dbfilename", "other.rdb", "save", "")
	if reply, _ := s.Do(bounded(t), "1", "CONFIG", "REWRITE"); !strings.Contains(reply.Text, "the sandbox sets dbfilename for itself") {
		t.Errorf("got %v", reply)
	}
	port := nameOf(find(t, s, "2"))
	noError(t, s.Stop(t.Context()))
	noError(t, sandbox.Export(dir, out))
	if config, err := os.ReadFile(filepath.Join(out, port, "valkey.conf")); !strings.Contains(string(config), "slowlog-max-len 7\n") {
		t.Errorf("the export has %s, %v", config, err)
	}

	s = sandboxtest.Start(t, sandbox.WithDir(dir), sandbox.WithDirective("timeout", "500"))
	want("2", "slowlog-max-len", "7")
	want("2", "save", "")
	want("2", "timeout", "500")
	noError(t, s.Stop(t.Context()))
	noError(t, sandbox.Clean(dir))
	if left := filesIn(t, dir); len(left) > 0 {
		t.Errorf("clean leaves %v", left)
	}
}
