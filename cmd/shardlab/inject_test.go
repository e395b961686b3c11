package main

import (
	"bufio"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/event"
)

// execLoad runs a moment of load under exec with some flags, and returns the exit code and what was said.
func execLoad(t *testing.T, flags ...string) (code int, said string) {
	t.Helper()
	args := append(append([]string{"exec", "--nodes", "1", "--replicas", "0"}, flags...), "--", binary(t), "load", "--for", "50ms")
	out, err := newLab(t).command(args...).CombinedOutput()
	if exit, failed := errors.AsType[*exec.ExitError](err); failed {
		return exit.ExitCode(), string(out)
	}
	check(t, err)
	return 0, string(out)
}

func TestExecHoldsARunToItsChecks(t *testing.T) {
	t.Parallel()
	for _, test := range []struct {
		flags []string
		code  int
		says  string
	}{
		{[]string{"--inject", "delay 1ms", "--inject", "error 'ERR no luck' --command get", "--fail-on", "CROSSSLOT", "--forbid", "KEYS"}, 0, ""},
		{[]string{"--inject", "delay 1ms", "--inject", "hang --command LPUSH"}, 1, "inject hang --command LPUSH never fired"},
		{[]string{"--inject", "error OOM --command GET", "--fail-on", "oom"}, 1, `1 offence against .*\n  \S+ got OOM for GET, 1 time\n`},
		{[]string{"--forbid", "get"}, 1, `\n  \S+ sent GET, \d+ times?\n`},
		{[]string{"--inject", "hang --command INRC"}, 2, "did you mean incr"},
		{[]string{"--inject", "hang --key 'a"}, 2, "quote"},
		{[]string{"--forbid", "KEY"}, 2, "did you mean keys"},
	} {
		if code, said := execLoad(t, test.flags...); code != test.code || !regexp.MustCompile(test.says).MatchString(said) {
			t.Errorf("exec %q exits %d, want %d and %q:\n%s", test.flags, code, test.code, test.says, said)
		}
	}
}

func TestInjectFromTheCommandLine(t *testing.T) {
	t.Parallel()
	l := upLab(t, "--nodes", "1", "--replicas", "0")
	l.run("inject", "error", "ERR no luck", "--command", "incr", "--command", "cluster slots,get", "--times", "3")
	if err := l.dial("1").Get(t.Context(), "foo").Err(); err == nil || err.Error() != "ERR no luck" {
		t.Errorf("GET got %v", err)
	}
	const want = `Fault: inject error "ERR no luck" --command "INCR,CLUSTER SLOTS,GET" --times 3 (1 hit)`
	if status := l.run("status"); !strings.Contains(status, want) {
		t.Errorf("status lacks %s:\n%s", want, status)
	}
	if hits := l.events(event.Injected); len(hits) != 1 || hits[0].Injection.Command != "GET" || hits[0].Injection.Key != "foo" {
		t.Errorf("the events are %+v", hits)
	}
}

func TestAPresetInjects(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	const preset = `{version: 1, nodes: 1, replicas: 0, steps: [
  {run: "inject after 'clock skip 1h' --key load:*"}, {run: load --no-wait}, {wait: injected}, {run: load --stop}]}`
	check(t, os.WriteFile(filepath.Join(l.dir, "aim.yaml"), []byte(preset), 0o600))
	if out := l.run("play", "aim.yaml", "--headless"); !strings.Contains(out, "its reply waits for: clock skip 1h") {
		t.Errorf("the hit is not shown:\n%s", out)
	}
}

func TestMonitorAccountsForEveryCommand(t *testing.T) {
	t.Parallel()
	l := upLab(t, "--nodes", "1", "--replicas", "0")
	monitor := l.command("monitor")
	stdout, err := monitor.StdoutPipe()
	check(t, err)
	stderr, err := monitor.StderrPipe()
	check(t, err)
	check(t, monitor.Start())
	notices := bufio.NewScanner(stderr)
	notices.Scan() // It is watching.

	// Nobody reads meanwhile, and this is more than the buffers on the way can hold.
	const batches, batch = 30, 1000
	client, commands := l.dial("1"), make([][]string, batch)
	for i := range commands {
		commands[i] = []string{"GET", strings.Repeat("k", 1000)}
	}
	for range batches {
		_, err := client.Pipeline(t.Context(), commands)
		check(t, err)
	}
	check(t, client.Do(t.Context(), "EVAL", "return redis.call('TIME')", 0).Err())
	printed := 0
	for lines := bufio.NewScanner(stdout); lines.Scan() && !strings.HasSuffix(lines.Text(), " [lua]  TIME"); {
		printed += strings.Count(lines.Text(), "GET")
	}
	l.run("stop")
	dropped := 0
	for notices.Scan() {
		if count := regexp.MustCompile(`dropped (\d+) command`).FindStringSubmatch(notices.Text()); count != nil {
			dropped, _ = strconv.Atoi(count[1])
		}
	}
	check(t, monitor.Wait())
	if dropped == 0 || printed+dropped != batches*batch {
		t.Errorf("of %d commands, %d were printed and %d dropped", batches*batch, printed, dropped)
	}
}
