package explore_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/testdata/testclient"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/explore"
)

// A run of the scripted test does what its letter says.
const (
	pass, fail, hang     = 'p', 'f', 'h'
	silent, silentlyFail = 's', 'x' // These send nothing.
)

// scripted returns a test whose runs follow a script, which must be used up.
func scripted(t *testing.T, script string) explore.Test {
	t.Cleanup(func() {
		if script != "" {
			t.Errorf("the runs %q were not made", script)
		}
	})
	return func(ctx context.Context, trial *explore.Trial) (outcome explore.Outcome, err error) {
		if script == "" {
			return outcome, fmt.Errorf("one run too many: %q", trial.Name())
		}
		step := script[0]
		script = script[1:]
		s, err := sandbox.Start(t.Context(), sandbox.WithNodes(1), sandbox.WithReplicas(0))
		if err != nil {
			return outcome, err
		}
		defer func() { _ = s.Stop(t.Context()) }()
		limited, end, err := trial.Arm(ctx, s)
		if err != nil {
			return outcome, err
		}
		defer end()
		if step != silent && step != silentlyFail {
			client := testclient.Direct(t, testclient.Options{Addrs: s.Addrs()})
			client.Incr(t.Context(), "n")
			client.Close()
		}
		if step == hang {
			<-limited.Done()
		}
		return explore.Outcome{Passed: step != fail && step != silentlyFail}, nil
	}
}

func TestVerdicts(t *testing.T) {
	t.Parallel()
	// Two runs with no fault come first, and one follows any failure.
	for _, c := range []struct {
		script  string
		verdict explore.Verdict
		words   string
	}{
		{"pp p", explore.Passes, ""},
		{"pp ff p", explore.Fails, "INCR n was applied, and its reply was lost. The client did not send it again."},
		{"pp ff f", explore.Fails, "now fails with no fault too"},
		{"pp fp", explore.Flaky, "its reply was lost"},
		{"pp xx", explore.Flaky, "never fired"},
		{"pp ss", explore.Missed, "never fired"},
		{"pp sp", explore.Passes, ""},
		{"pf p", explore.Passes, "one of two runs with no fault"},
		{"pp hh p", explore.Hangs, "had not ended after 1s"},
	} {
		t.Run(c.script, func(t *testing.T) {
			t.Parallel()
			search := explore.Search{Faults: []string{"lose-reply"}}
			if c.verdict == explore.Hangs {
				search.RunTimeout = time.Second
			}
			report, err := search.Run(t.Context(), scripted(t, strings.ReplaceAll(c.script, " ", "")))
			if err != nil {
				t.Fatal(err)
			}
			if got := report.Rows[0][0]; got.Verdict != c.verdict || !strings.Contains(fmt.Sprint(got.Story, report.Notes), c.words) {
				t.Errorf("got %+v and %q", got, report.Notes)
			}
		})
	}
}

func TestABudgetEndsTheRunInHand(t *testing.T) {
	t.Parallel()
	_, err := explore.Search{Budget: time.Millisecond}.Run(t.Context(), func(ctx context.Context, _ *explore.Trial) (explore.Outcome, error) {
		<-ctx.Done()
		return explore.Outcome{}, nil
	})
	if err == nil || !strings.Contains(err.Error(), "the budget has run out") {
		t.Errorf("got %v", err)
	}
}

func TestASearchThatIsCutShortLeavesTheRestUntried(t *testing.T) {
	t.Parallel()
	ctx, cut := context.WithCancel(t.Context())
	defer cut()
	test := scripted(t, "ppph")
	report, err := explore.Search{}.Run(ctx, func(ctx context.Context, trial *explore.Trial) (explore.Outcome, error) {
		if strings.HasPrefix(trial.Name(), "lose-reply") {
			cut()
		}
		return test(ctx, trial)
	})
	if err != nil {
		t.Fatal(err)
	}
	var verdicts []explore.Verdict
	for _, result := range report.Rows[0] {
		verdicts = append(verdicts, result.Verdict)
	}
	// A lone node has no room for the other three faults, and a note says so of each.
	if !slices.Equal(verdicts, []explore.Verdict{explore.Passes, explore.Untried}) || len(report.Notes) != 3 {
		t.Errorf("got %v and %q", verdicts, report.Notes)
	}
}
