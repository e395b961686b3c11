package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAFailoverIsRecordedDrawnAndReplayed(t *testing.T) {
	t.Parallel()
	l := upLab(t)
	file := filepath.Join(l.dir, "failover.shardlab")
	for _, line := range []string{"clock speed 10", "kill 1", "wait"} {
		l.run(strings.Fields(line)...)
	}
	live := l.run("diagram")
	l.run("record", file)
	l.run("stop")

	for _, drawn := range []string{live, l.run("diagram", file)} {
		wantMatch(t, drawn, "» kill", "FAIL: ", "AUTH-REQUEST", "AUTH-ACK", "primary in epoch 7")
		if lines := strings.Count(drawn, "\n"); lines >= 80 {
			t.Errorf("a failover takes %d lines:\n%s", lines, drawn)
		}
	}
	wantMatch(t, l.run("diagram", file, "--format", "svg"), "<svg ", "wins epoch 7")
	wantMatch(t, l.run("replay", file, "--headless"), "create: ", "wins epoch 7", "At the end the cluster is ready.")

	check(t, os.Truncate(file, 2000))
	if _, err := l.try("replay", file); err == nil || !strings.Contains(err.Error(), "failover.shardlab is damaged: it is cut short") {
		t.Errorf("got %v", err)
	}
}

func TestARunThatFailsIsRecordedToo(t *testing.T) {
	t.Parallel()
	needUnix(t)
	l := newLab(t)
	file := filepath.Join(l.dir, "run.shardlab")
	script := l.writeFile("bug.yaml", "version: 1\ntitle: A bug\nsteps:\n  - run: pause 2\n  - run: failover 99\n")
	for did, args := range map[string][]string{
		"  kill ":  {"exec", "--record", file, "--", "sh", "-c", `"$0" kill 2; exit 3`, binary(t)},
		"  pause ": {"play", script, "--headless", "--port", "0", "--record", file},
	} {
		if _, err := l.try(args...); err == nil {
			t.Errorf("%s has succeeded", args[0])
		}
		wantMatch(t, l.run("replay", file), did, "not ready")
	}
	if out, err := l.try("exec", "--record", script, "--", "echo", "ran"); err == nil || !strings.Contains(err.Error(), "is left alone") || out != "" {
		t.Errorf("got %v and %q", err, out)
	}
}
