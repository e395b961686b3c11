package sandbox_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

func TestAnExportNamesEachNodesProgram(t *testing.T) {
	t.Parallel()
	ctx, dir := bounded(t), newDir(t)
	s := sandboxtest.Start(t, sandbox.WithDir(dir), sandbox.WithVersion("redis-7.2"), sandbox.WithNodes(3), sandbox.WithReplicas(0))
	said, err := output(t, s, "export "+newDir(t))
	if noError(t, err); !strings.HasSuffix(said, "run: redis-server valkey.conf\n") {
		t.Errorf("it says %q", said)
	}

	noError(t, s.RestartAs(ctx, "valkey-9.1", "2"))
	want := fmt.Sprintf("Run redis-server valkey.conf (for %d: valkey-server valkey.conf) in", find(t, s, "2").Port)
	noError(t, s.Stop(ctx))
	noError(t, sandbox.RunStopped(ctx, dir, []string{"export", newDir(t)}, func(r sandbox.Report) { said = r.Text }))
	if !strings.Contains(said, want) {
		t.Errorf("it says %q, want %q", said, want)
	}
}
