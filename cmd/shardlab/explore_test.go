package main

import (
	"encoding/xml"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// buildShop puts the application of testdata/shop beside the built shardlab.
var buildShop = sync.OnceValue(func() error {
	if out, err := exec.Command("go", "build", "-buildvcs=false", "-o", binDir+string(filepath.Separator), "./testdata/shop").CombinedOutput(); err != nil {
		return fmt.Errorf("go build: %w\n%s", err, out)
	}
	return nil
})

type exploredRun struct {
	Fault, Command, Key, Repeat, Story, Output string
}

type explored struct {
	Runs                             int
	Failures, Flaky, Missed, Untried []exploredRun
}

// shopLab is a lab whose shell finds shardlab and shop.
type shopLab struct{ *lab }

func newShopLab(t *testing.T) shopLab {
	t.Helper()
	t.Parallel()
	needUnix(t)
	check(t, buildShop())
	return shopLab{newLab(t)}
}

func (l shopLab) withPath(cmd *exec.Cmd) *exec.Cmd {
	cmd.Dir, cmd.Env = l.dir, append(os.Environ(), "PATH="+binDir+string(filepath.ListSeparator)+os.Getenv("PATH"), "TMPDIR="+l.dir)
	return cmd
}

// explore returns what explore prints on both streams, which must come with an exit code.
func (l shopLab) explore(code int, args ...string) string {
	l.t.Helper()
	cmd := l.withPath(l.command(append([]string{"explore"}, args...)...))
	out, _ := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != code {
		l.t.Fatalf("explore ends with %v, want %d:\n%s", cmd.ProcessState, code, out)
	}
	return string(out)
}

func (l shopLab) exploreJSON(code int, args ...string) explored {
	l.t.Helper()
	return decode[explored](l.t, withoutWaits(l.explore(code, append([]string{"--json"}, args...)...)))
}

// wantRepeats runs a failure's line, which must fail in the same words.
func (l shopLab) wantRepeats(failure exploredRun, words string) {
	l.t.Helper()
	out, err := l.withPath(exec.CommandContext(l.t.Context(), "sh", "-c", failure.Repeat)).CombinedOutput()
	if err == nil || !strings.Contains(string(out), words) || !strings.Contains(failure.Output, words) {
		l.t.Errorf("%s ends with %v and %q, after %q; want %q in both", failure.Repeat, err, out, failure.Output, words)
	}
}

const everyFault = "--faults=lose-request,lose-reply,moved,ask,failover,lose-write"

func TestExploreFindsEachPlantedBug(t *testing.T) {
	l := newShopLab(t)
	found := l.exploreJSON(1, everyFault, "--jobs", "2", "--", "shop")
	for _, bug := range []exploredRun{
		{Fault: "lose-reply", Command: "INCRBY", Key: "{order:*}:total", Output: "expected 10, got 20", Story: "10 was applied, and its reply was lost. The client sent it again."},
		{Fault: "ask", Command: "SET", Key: "{order:*}:lock", Output: "ASK ", Story: "The client did not follow the redirect."},
		{Fault: "failover", Command: "EVALSHA", Key: "{order:*}:total", Output: "NOSCRIPT", Story: "handed over"},
		{Fault: "lose-write", Command: "SET", Key: "{order:*}:lock", Output: "two workers hold the lock", Story: "was acknowledged, and then lost"},
	} {
		i := slices.IndexFunc(found.Failures, func(f exploredRun) bool { return f.Fault == bug.Fault && f.Command == bug.Command && f.Key == bug.Key })
		if i < 0 || !strings.Contains(found.Failures[i].Story, bug.Story) {
			t.Fatalf("%+v is not in %+v", bug, found)
		}
		l.wantRepeats(found.Failures[i], bug.Output)
	}
}

func TestExploreBlamesNothingInTheMendedApplication(t *testing.T) {
	found := newShopLab(t).exploreJSON(0, everyFault, "--jobs", "2", "--", "shop", "-mended")
	// Three kinds with a key take six faults, and two without take three.
	if found.Runs != 24 || len(slices.Concat(found.Failures, found.Flaky, found.Missed, found.Untried)) > 0 {
		t.Errorf("got %+v", found)
	}
}

func TestExploreReportsAsTheReadmeShows(t *testing.T) {
	out := newShopLab(t).explore(1, "--command", "incrby", "--faults", "lose-request,lose-reply,moved", "--", "shop")
	readme, shown := manualPage(t, "../README.md"), 0
	for line := range strings.Lines(withoutWaits(out)) {
		// These hold a time and an ID.
		if line != "\n" && !strings.Contains(line, "runs fails, in") && !strings.HasPrefix(line, "INCRBY {") {
			if shown++; !strings.Contains(readme, line) {
				t.Errorf("the README lacks %q", line)
			}
		}
	}
	if shown != 6 {
		t.Errorf("explore prints\n%s", out)
	}
}

func TestExploreKeepsKeysAsText(t *testing.T) {
	l := newShopLab(t)
	const key = "a'b\"c $(touch owned) `touch owned`;<x>&]]>\x1b[J\n*[?\\é"
	args := []string{"--junit", "report.xml", "--nodes", "3", "--replicas", "0", "--set", "maxmemory=1gb", "--faults", "error OOM", "--", "shop", "SET", key, "v"}
	failure := l.exploreJSON(1, args...).Failures[0]
	l.wantRepeats(failure, "OOM")
	report, err := os.ReadFile(filepath.Join(l.dir, "report.xml"))
	check(t, err)
	var suites struct {
		Failure string `xml:"testsuite>testcase>failure"`
	}
	check(t, xml.Unmarshal(report, &suites))
	text := l.explore(1, args...)
	if _, err := os.Stat(filepath.Join(l.dir, "owned")); err == nil || strings.ContainsAny(failure.Repeat, "\n\x1b") || strings.Contains(text, "\x1b") ||
		!strings.Contains(suites.Failure, failure.Repeat) || !strings.Contains(text, failure.Repeat) || !strings.Contains(text, "--set maxmemory=1gb") {
		t.Errorf("the file: %v; the line: %q; the XML: %q; the text: %q", err, failure.Repeat, suites.Failure, text)
	}
}

func TestExploreStopsWhenThereIsNothingToExplore(t *testing.T) {
	l := newShopLab(t)
	for _, c := range []struct {
		code int
		want string
		args []string
	}{
		{1, "fails with no fault, so there is nothing to explore\nbroken", []string{"sh", "-c", "echo broken; exit 3"}},
		{1, "sends nothing", []string{"shop", "PING"}},
		{1, "none of the test's commands fits", []string{"--key", "cart:*", "shop", "GET", "a"}},
		{1, "not found", []string{"no-such-program"}},
		{1, "--junit", []string{"--junit", "no/such/file", "shop"}},
		{2, "needs a cluster with replicas", []string{"--replicas", "0", "--faults", "failover", "shop"}},
		{2, "lose-reply", []string{"--faults", "lose-replly", "shop"}},
		{2, "no command", []string{"--command", "INKR", "shop"}},
		{2, "cannot share", []string{"--jobs", "2", "--port", "7000", "shop"}},
	} {
		if out := l.explore(c.code, c.args...); !strings.Contains(out, c.want) {
			t.Errorf("explore %q says %q, want %q", c.args, out, c.want)
		}
	}
}

func TestExploreLeavesNothingAfterCtrlC(t *testing.T) {
	l := newShopLab(t)
	// Under a fault it starts a process that leaves its group and ignores the signal, and which holds a pipe open.
	check(t, exec.Command("mkfifo", filepath.Join(l.dir, "alive")).Run())
	cmd := l.withPath(l.command("explore", "--", "sh", "-c", `shop GET a || { set -m; (trap '' INT; exec sleep 600 >alive) & wait; }`))
	var out strings.Builder
	cmd.Stdout = &out
	check(t, cmd.Start())
	alive, err := os.Open(filepath.Join(l.dir, "alive"))
	check(t, err)
	defer alive.Close()
	check(t, cmd.Process.Signal(os.Interrupt))
	if exit, ok := errors.AsType[*exec.ExitError](cmd.Wait()); !ok || exit.ExitCode() != exitInterrupted || !strings.Contains(out.String(), "It was interrupted, with 5 runs not tried.") {
		t.Errorf("explore ends with %v:\n%s", cmd.ProcessState, &out)
	}
	ended := make(chan error, 1)
	go func() { _, err := alive.Read(make([]byte, 1)); ended <- err }()
	testkit.Until(t, "the process to end", func() bool { return len(ended) > 0 })
	if left, _ := filepath.Glob(filepath.Join(l.dir, "shardlab-exec-*")); len(left) > 0 {
		t.Errorf("%s is left", left)
	}
}
