package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/testdata/testkit"
)

func TestExecPassesSignalsOnAndCleansUp(t *testing.T) {
	t.Parallel()
	needUnix(t)
	l := newLab(t)
	// The handler uses the cluster, which so has to outlast the signal.
	const script = `trap '"$0" call --node 1 ping; exit 7' TERM; echo trapped; while :; do sleep 0.05; done`
	cmd, readTo := l.follow("exec", "--", "sh", "-c", script, binary(t))
	readTo("trapped")

	signalProcess(t, cmd.Process.Pid, syscall.SIGTERM)
	readTo("PONG")
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 7 {
		t.Errorf("got %v, want exit status 7", err)
	}
	if left, _ := filepath.Glob(filepath.Join(l.dir, "*")); len(left) > 0 {
		t.Errorf("it left %v", left)
	}
}

func TestExecRunsAtOnceShareNothingAndLeaveNothing(t *testing.T) {
	t.Parallel()
	needUnix(t)
	runs, rounds := 4, 1
	if *full {
		runs, rounds = 16, 20
	}
	l := newLab(t)
	for range rounds {
		var held []heldExec
		for range runs {
			held = append(held, l.holdExec())
		}
		seen := map[string]bool{}
		for _, h := range held {
			var count, addrs string
			if _, err := fmt.Fscan(h.output, &count, &addrs); err != nil || count != "1" {
				t.Fatalf("the first INCR on a cluster gave %q, %v; exec ended with %v and said: %s", count, err, h.cmd.Wait(), h.said)
			}
			for addr := range strings.SplitSeq(addrs, ",") {
				seen[addr] = true
			}
		}
		if len(seen) != 6*runs {
			t.Errorf("%d clusters have %d addresses", runs, len(seen))
		}
		for _, h := range held {
			h.input.Close()
		}
		for _, h := range held {
			// The output ends only when no process has it, and with a process go its ports and descriptors.
			rest, _ := io.ReadAll(h.output)
			if err := h.cmd.Wait(); err != nil || len(rest) > 0 || withoutWaits(h.said.String()) != "" {
				t.Fatalf("exec ended with %v, printed %q and said %q", err, rest, h.said)
			}
		}
		if left, _ := os.ReadDir(l.dir); len(left) > 0 {
			t.Fatalf("they left %v", left)
		}
	}
}

// heldExec is a run of exec that writes to its cluster, prints the reply and
// the addresses, and lasts until its input is closed.
type heldExec struct {
	cmd    *exec.Cmd
	input  io.Closer
	output io.Reader
	said   *strings.Builder
}

func (l *lab) holdExec() heldExec {
	l.t.Helper()
	cmd := l.command("exec", "--", "sh", "-c", `"$0" call --node key:foo incr foo && echo "$SHARDLAB_NODES" && exec cat`, binary(l.t))
	cmd.Env = append(os.Environ(), "TMPDIR="+l.dir)
	input, inputErr := cmd.StdinPipe()
	output, outputErr := cmd.StdoutPipe()
	said := new(strings.Builder)
	cmd.Stderr = said
	if err := errors.Join(inputErr, outputErr, cmd.Start()); err != nil {
		l.t.Fatal(err)
	}
	return heldExec{cmd, input, output, said}
}

func TestKillingExecLeavesNoProcessAndNoDirectory(t *testing.T) {
	t.Parallel()
	needUnix(t)
	// Each of them holds the output open for longer than the test would wait.
	for name, script := range map[string]string{
		"the command":             `echo up; exec sleep 200`,
		"its children":            `env -i sh -c 'sleep 200 & echo up; wait' & wait`,
		"orphans":                 `(sleep 200 &); echo up; sleep 200`,
		"those that ignore TERM":  `trap '' TERM HUP INT; sleep 200 & echo up; wait`,
		"an exec within the exec": `"$0" exec --nodes 1 --replicas 0 -- sh -c 'echo up; sleep 200'`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			l := newLab(t)
			output, w, err := os.Pipe()
			check(t, err)
			defer output.Close()
			cmd := l.command("exec", "--nodes", "1", "--replicas", "0", "--", "sh", "-c", script, binary(t))
			cmd.Env, cmd.Stdout = append(os.Environ(), "TMPDIR="+l.dir), w
			check(t, errors.Join(cmd.Start(), w.Close(), output.SetReadDeadline(time.Now().Add(patience))))
			_, err = fmt.Fscanf(output, "up\n")
			check(t, err)

			check(t, cmd.Process.Kill())
			_ = cmd.Wait()
			if _, err := io.ReadAll(output); err != nil {
				t.Errorf("a process still has the output: %v", err)
			}
			testkit.Eventually(t, func() error {
				if left, _ := os.ReadDir(l.dir); len(left) > 0 {
					return fmt.Errorf("it left %v", left)
				}
				return nil
			})
		})
	}
}
