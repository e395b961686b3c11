package main

import (
	"bufio"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/sandbox"
)

// piped returns what shardlab prints on each stream for some input, and its exit code.
func (l *lab) piped(input string, args ...string) (stdout, stderr string, code int) {
	var out, complaints strings.Builder
	cmd := l.command(args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(input), &out, &complaints
	_ = cmd.Run()
	return out.String(), withoutWaits(complaints.String()), cmd.ProcessState.ExitCode()
}

func TestDataIsImportedSavedAndResetFromTheCommandLine(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.writeFile("seed.txt", "SET foo seeded\n")
	l.writeFile("typo.txt", "SET foo 1\nSTE bar 2\n")
	if _, err := l.try("up", "-d", "--port", "0", "--import", "typo.txt"); err == nil || !strings.Contains(err.Error(), "typo.txt: line 2") {
		t.Errorf("got %v", err)
	}
	if _, err := os.Stat(filepath.Join(l.dir, ".shardlab")); !os.IsNotExist(err) {
		t.Errorf("the failed start has left its directory: %v", err)
	}
	if greeting := l.run("up", "-d", "--port", fmt.Sprint(freePorts()), "--import", "seed.txt"); !strings.Contains(greeting, "shardlab cli") {
		t.Errorf("up says:\n%s", greeting)
	}
	if out, complaints, code := l.piped("SET bar piped\n", "import", "-"); code != 0 || !strings.Contains(out, "the cluster has 2 keys") {
		t.Errorf("got %q, %q, %d", out, complaints, code)
	}
	l.run("save", "seeded")
	l.run("reset")
	if got := l.run("keys", "--json"); strings.TrimSpace(got) != "[]" {
		t.Errorf("the keys are %s", got)
	}
	l.run("stop")
	if states := decode[[]sandbox.SavedState](t, l.run("save", "--list", "--json")); len(states) != 1 || states[0].Keys != 2 {
		t.Errorf("the states are %+v", states)
	}
	l.run("reset", "seeded")
	l.run("up", "-d")
	if got := l.clusterClient().Get(t.Context(), "foo").Val(); got != "seeded" {
		t.Errorf("foo is %q", got)
	}
	if got := strings.Fields(l.run("keys", "b*")); len(got) != 13 || got[6] != "bar" || got[11] != "5061" {
		t.Errorf("got %q", got)
	}
	if got := l.run("exec", "--import", "seed.txt", "--", binary(t), "cli", "get", "foo"); got != "seeded\n" {
		t.Errorf("under exec foo is %q", got)
	}
}

func TestCLIFollowsRedirectsWithTheSandboxsLogin(t *testing.T) {
	t.Parallel()
	l := upLab(t, "--tls", "--password", "secret")
	first, owner := l.node("1"), l.node("key:foo")
	moved := fmt.Sprintf("-> %d says MOVED: slot 12182 is at %s\n", first.Port, owner.Addr)
	asked := fmt.Sprintf("-> %d says ASK: slot 12182 is at %s\n", owner.Port, first.Addr)
	want := func(input string, args []string, wantOut, wantHops string, wantCode int) {
		t.Helper()
		if out, hops, code := l.piped(input, append([]string{"cli"}, args...)...); out != wantOut || hops != wantHops || code != wantCode {
			t.Errorf("%q %q gives %q, %q, %d", input, args, out, hops, code)
		}
	}
	want("", []string{"incrby", "foo", "-1"}, "-1\n", moved, 0)
	want("\uFEFF# note\r\n\r\nMULTI\r\nSET foo \"\\xff\"\r\nGET foo\r\nEXEC", nil, "OK\nQUEUED\nQUEUED\nOK\n\xff\n", moved, 0)
	want("GET \"open\nPING\n", nil, "PONG\n", "shardlab: line 1: a quote is not closed, or has no space after it\n", 1)
	want("", []string{"--node", "key:foo", "lpop", "foo"}, "WRONGTYPE Operation against a key holding the wrong kind of value\n", "", 1)
	l.run("reshard", "--key", "foo", "--to", "1", "--hold")
	want("", []string{"set", "{foo}new", "1"}, "OK\n", moved+asked, 0)
	want("MULTI\nINCR {foo}new\nEXEC\n", nil, "OK\nQUEUED\n2\n", moved+asked, 0)

	l.run("announce", "1=outside.invalid:7001")
	want("", []string{"get", "{foo}new"}, "2\n", moved+strings.Replace(asked, first.Addr, "outside.invalid:7001", 1), 0)

	subscriber := l.command("cli", "subscribe", "news")
	stream, err := subscriber.StdoutPipe()
	check(t, err)
	check(t, subscriber.Start())
	for lines := bufio.NewScanner(stream); lines.Text() != "extra"; {
		if !lines.Scan() {
			t.Fatal("the subscriber has ended")
		} else if lines.Text() == "1" {
			l.run("cli", "publish", "news", "extra")
		}
	}
	check(t, subscriber.Process.Kill())
	_ = subscriber.Wait()
}

func TestCLITakesItsDatabaseAlongAndKeysNamesIt(t *testing.T) {
	t.Parallel()
	l := upLab(t, "--as", "valkey-9.1", "--set", "cluster-databases=3")
	script := "SELECT 1\nSET foo one\nSELECT 3\nSET bar one\nMULTI\nSET bar again\nSELECT 2\nEXEC\nSET foo two\nRESET\nSET foo zero\n"
	if out, _, code := l.piped(script, "cli"); code != 1 || strings.Count(out, "ERR") != 1 {
		t.Errorf("got %d and %q, where only SELECT 3 should fail", code, out)
	}
	var got []string
	for line := range strings.Lines(l.run("keys")) {
		columns := strings.Fields(line)
		got = append(got, columns[0]+" "+columns[len(columns)-1])
	}
	if want := "KEY DB, foo 0, bar 1, foo 1, foo 2"; strings.Join(got, ", ") != want {
		t.Errorf("got %q, want %s", got, want)
	}
}

func TestCLIsPromptCompletesRecallsAndOutlivesAReset(t *testing.T) {
	t.Parallel()
	l := upLab(t)
	l.run("cli", "set", "visitors", "41")
	term := l.openTerminal("cli")
	term.shows("%d>", l.node("1").Port)
	term.press("incrbyf", "Tab", "visi", "Tab", "1", "Enter")
	term.shows(`"42"`)
	l.run("reset")
	term.press("Up", "0", "Enter")
	term.shows(`"10"`)
}

func TestAPresetImportsSavesAndResets(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.writeFile("seed.txt", "SET foo seeded\n")
	l.writeFile("seeded.yaml", `version: 1
title: Seeded
steps:
  - run: import seed.txt
  - run: save seeded
  - run: reset
  - run: reset seeded
  - run: keys
`)
	if out := l.run("play", "seeded.yaml", "--headless"); !strings.Contains(out, "reset to seeded: 6 nodes, 1 key") || !strings.Contains(out, "12182") {
		t.Errorf("got:\n%s", out)
	}
}
