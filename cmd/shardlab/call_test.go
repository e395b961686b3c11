package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// followErrors starts shardlab, and returns once its standard error, a pipe, has had a line about a node.
func (l *lab) followErrors(args ...string) (cmd *exec.Cmd, firstLine string, stdout *bytes.Buffer) {
	l.t.Helper()
	cmd, stdout = l.command(args...), new(bytes.Buffer)
	cmd.Stdout = stdout
	pipe, err := cmd.StderrPipe()
	check(l.t, errors.Join(err, cmd.Start()))
	for lines := bufio.NewReader(pipe); err == nil && (firstLine == "" || strings.Contains(firstLine, "the sandbox")); {
		firstLine, err = lines.ReadString('\n')
	}
	return cmd, firstLine, stdout
}

func TestASilentNodeDoesNotKeepCallFromTheOthers(t *testing.T) {
	t.Parallel()
	l := upLab(t, "--nodes", "3", "--replicas", "0")
	first, last := l.dial("1"), l.dial("3")
	// The first node serves b, and blocks.
	call, said, stdout := l.followErrors("call", "blpop", "b", "0")
	if want := fmt.Sprintf("shardlab: waiting for %d to answer\n", l.node("1").Port); said != want {
		t.Errorf("it said %q, want %q", said, want)
	}
	testkit.Eventually(t, func() error {
		if stats, err := last.Info(t.Context(), "commandstats").Result(); !strings.Contains(stats, "cmdstat_blpop") {
			return errors.Join(errors.New("the last node has not been asked"), err)
		}
		return nil
	})
	check(t, first.Do(t.Context(), "RPUSH", "b", "late").Err())
	check(t, call.Wait())
	if !regexp.MustCompile(`^b\nlate\n(MOVED .*\n){2}$`).Match(stdout.Bytes()) {
		t.Errorf("the replies are not in the nodes' order:\n%s", stdout)
	}
}

func TestCallGivesUpOnASilentNode(t *testing.T) {
	t.Parallel()
	l := upLab(t, "--nodes", "1", "--replicas", "0")
	l.run("call", "client", "pause", "600000", "write")
	_, err := l.try("call", "--timeout", "100ms", "set", "foo", "bar")
	if want := regexp.MustCompile(`exit status 1: .* has not answered within 100ms.* busy.* --timeout.* kill \d+`); !want.MatchString(fmt.Sprint(err)) {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestCallSetsNoLimitOnWhatBlocksByDesign(t *testing.T) {
	t.Parallel()
	for command, want := range map[string]time.Duration{"get foo": 20 * time.Second, "xread streams s 0": 20 * time.Second, "DEBUG SLEEP 60": 0} {
		if got := usualLimit(strings.Fields(command), 2*time.Second); got != want {
			t.Errorf("%s has the limit %v, want %v", command, got, want)
		}
	}
	blocking := strings.Fields(upLab(t, "--nodes", "1", "--replicas", "0").run("call", "acl", "cat", "blocking"))
	if len(blocking) < 10 {
		t.Fatalf("the blocking commands are %q", blocking)
	}
	for _, name := range blocking {
		if !blocksByDesign([]string{name, "BLOCK", "0"}) {
			t.Errorf("%s has a limit", name)
		}
	}
}
