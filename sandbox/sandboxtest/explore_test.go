package sandboxtest_test

import (
	"crypto/rand"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/testdata/testclient"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// TestExploredCounter has a bug, and is run by the test that follows. Its client sends a command again when a connection fails.
func TestExploredCounter(t *testing.T) {
	if os.Getenv("SHOW_THE_BUG") == "" {
		t.Skip("it is meant to fail")
	}
	sandboxtest.Explore(t, func(t *testing.T, cluster *sandbox.Sandbox) {
		client := testclient.Cluster(t, testclient.Options{Addrs: cluster.Addrs()})
		if n, err := client.Incr(t.Context(), "visits/"+rand.Text()).Result(); n != 1 {
			t.Fatalf("counted %d: %v", n, err)
		}
	})
}

func TestExploreRunsSubtestsAndSaysHowToRepeatOne(t *testing.T) {
	t.Parallel()
	run := func(selector string) string {
		cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.v", "-test.run", selector)
		cmd.Env = append(os.Environ(), "SHOW_THE_BUG=1")
		out, _ := cmd.CombinedOutput()
		if !strings.Contains(string(out), "--- FAIL: TestExploredCounter/lose-reply_INCR_visits_* ") || !strings.Contains(string(out), "counted 2") {
			t.Fatalf("-run %s prints\n%s", selector, out)
		}
		return string(out)
	}
	out := run("^TestExploredCounter$")
	repeat := regexp.MustCompile(`go test -run '(.*)'`).FindStringSubmatch(out)
	// The passes are four faults, and three runs with none.
	if repeat == nil || strings.Count(out, "--- PASS") != 7 || !strings.Contains(out, "The client sent it again.") {
		t.Fatalf("it prints\n%s", out)
	}
	if out := run(repeat[1]); strings.Contains(out, "--- PASS") {
		t.Errorf("the line runs more:\n%s", out)
	}
}
