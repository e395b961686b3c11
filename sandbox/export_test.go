package sandbox_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/settings"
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

func TestAnExportIsOfTheClusterFromBeforeAResetThatWasCutShort(t *testing.T) {
	t.Parallel()
	ctx, dir, out := bounded(t), newDir(t), newDir(t)
	noError(t, sandboxtest.Start(t, sandbox.WithDir(dir), sandbox.WithNodes(3), sandbox.WithReplicas(0)).Stop(ctx))

	// This is how a crash leaves a reset to a state of two nodes.
	h, err := home.Lock(dir)
	noError(t, err)
	shape, err := settings.Read(dir)
	noError(t, err)
	swap, err := h.BeginSwap()
	noError(t, err)
	noError(t, swap.Apply(nil))
	shape.Ports = shape.Ports[:2]
	noError(t, shape.Save(h))
	h.Unlock()

	noError(t, sandbox.RunStopped(ctx, dir, []string{"export", out}, nil))
	if folders := filesIn(t, out); len(folders) != 3 {
		t.Errorf("it has exported %v, of three nodes", folders)
	}
}
