package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/child"
	"github.com/shardlab/shardlab/cmd/shardlab/internal/findings"
	"github.com/shardlab/shardlab/cmd/shardlab/internal/shape"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/explore"
)

// testRuns runs explore's test, each time against a cluster such as exec would give it.
type testRuns struct {
	command []string
	options []sandbox.Option
	// muted is set after the first start, as every cluster would have the same to say.
	muted atomic.Bool
	// started is called once a cluster is up.
	started func()

	mu sync.Mutex
	// idle are the workspaces that no run has. Each has a janitor, which is too dear to start for every run.
	idle []*child.Workspace
}

func newTestRuns(flags *shape.Flags, command []string, started func()) (r *testRuns, err error) {
	r = &testRuns{command: command, started: started}
	r.options, err = flags.Options(r.notice, sandbox.WithPort(0))
	return r, err
}

func (r *testRuns) notice(message string) {
	if !r.muted.Load() {
		notice(message)
	}
}

// run is an explore.Test.
func (r *testRuns) run(ctx context.Context, trial *explore.Trial) (outcome explore.Outcome, err error) {
	workspace, err := r.borrow()
	if err != nil {
		return outcome, err
	}
	defer r.giveBack(workspace)
	dir := filepath.Join(workspace.Dir(), "cluster")
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	s, err := sandbox.Start(ctx, slices.Concat(r.options, []sandbox.Option{sandbox.WithDir(dir), sandbox.WithAPI()})...)
	if r.muted.Store(true); err != nil {
		return outcome, err
	}
	defer discard(ctx, s)
	r.started()
	access, err := s.Access(ctx)
	if err != nil {
		return outcome, err
	}
	limited, end, err := trial.Arm(ctx, s)
	if err != nil {
		return outcome, err
	}
	defer end()
	var output findings.Tail
	outcome.Passed, err = workspace.Capture(limited, r.command, environment(access), &output)
	outcome.Output = output.String()
	return outcome, err
}

// discard stops a sandbox whose data nobody wants, so its nodes are given no time to save.
func discard(ctx context.Context, s *sandbox.Sandbox) {
	ended, end := context.WithCancel(ctx)
	end()
	_ = s.Stop(ended)
}

func (r *testRuns) borrow() (*child.Workspace, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.idle) == 0 {
		return child.NewWorkspace(r.notice)
	}
	workspace := r.idle[0]
	r.idle = r.idle[1:]
	return workspace, nil
}

func (r *testRuns) giveBack(workspace *child.Workspace) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.idle = append(r.idle, workspace)
}

func (r *testRuns) close() (err error) {
	for _, workspace := range r.idle {
		err = errors.Join(err, workspace.Remove())
	}
	return err
}
