package sandboxtest

import (
	"context"
	"errors"
	"regexp"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/explore"
)

// Explore runs a test with no fault, and then as a subtest for each kind of
// command that it sent and each of the usual faults. Each run has a fresh
// cluster, as from [Start]. One that fails is run again to tell it from a flaky
// one, and logs what happened and how to repeat it.
//
// If the test hangs, its cluster is stopped under it. It must not call t.Parallel.
func Explore(t *testing.T, test func(t *testing.T, cluster *sandbox.Sandbox), options ...sandbox.Option) {
	t.Helper()
	ExploreWith(t, explore.Search{}, test, options...)
}

// ExploreWith is [Explore] for a search that chooses its faults, commands or bounds.
func ExploreWith(t *testing.T, search explore.Search, test func(t *testing.T, cluster *sandbox.Sandbox), options ...sandbox.Option) {
	t.Helper()
	report, err := search.Run(t.Context(), func(_ context.Context, trial *explore.Trial) (explore.Outcome, error) {
		name, ran := strings.ReplaceAll(trial.Name(), "/", "_"), false
		if name == "" {
			name = "no fault"
		}
		passed := t.Run(name, func(t *testing.T) {
			ran = true
			runTrial(t, trial, test, options)
		})
		if !ran && trial.Name() == "" && !t.Failed() {
			// -run has picked a subtest, which there is only once the kinds are known.
			runTrial(t, trial, test, options)
			passed = !t.Failed()
		}
		return explore.Outcome{Passed: passed}, nil
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, result := range report.With(explore.Flaky) {
		t.Logf("%s on %s %q is flaky: the test does not fail each time that the fault comes.", result.Fault, result.Command, result.Key)
	}
	if untried := report.With(explore.Untried); search.Budget > 0 {
		for _, result := range untried {
			t.Logf("%s on %s %q was not tried.", result.Fault, result.Command, result.Key)
		}
	}
	for _, note := range report.Notes {
		t.Log(note)
	}
}

func runTrial(t *testing.T, trial *explore.Trial, test func(*testing.T, *sandbox.Sandbox), options []sandbox.Option) {
	t.Helper()
	cluster := Start(t, options...)
	// A test cannot be cut short, so the budget is not passed on.
	limited, end, err := trial.Arm(context.WithoutCancel(t.Context()), cluster)
	if err != nil {
		t.Fatal(err)
	}
	hung := func() bool { return errors.Is(context.Cause(limited), explore.ErrHung) }
	context.AfterFunc(limited, func() {
		if hung() {
			_ = cluster.Stop(limited) // Start's own Stop reports the error.
		}
	})
	t.Cleanup(func() {
		if hung() {
			t.Fail()
		}
		if t.Failed() && trial.Name() != "" {
			t.Logf("%s\nRepeat it:\n  go test -run %s", trial.Story(), selector(t.Name()))
		}
	})
	defer end()
	test(t, cluster)
	if injections := cluster.Injections(); trial.Name() != "" && injections[0].Err() != nil {
		t.Skip(injections[0].Err())
	}
}

var rerun = regexp.MustCompile(`#01$`)

// selector returns the argument of -run that picks a subtest's first run, quoted for a shell.
func selector(name string) string {
	parts := strings.Split(rerun.ReplaceAllString(name, ""), "/")
	for i, part := range parts {
		parts[i] = "^" + regexp.QuoteMeta(part) + "$"
	}
	return "'" + strings.ReplaceAll(strings.Join(parts, "/"), "'", `'\''`) + "'"
}
