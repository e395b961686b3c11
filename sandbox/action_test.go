package sandbox_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

func TestEveryActionHasExamplesThatParse(t *testing.T) {
	seen := map[string]bool{}
	for _, a := range sandbox.Actions() {
		if seen[a.Name] || a.Summary == "" || len(a.Examples) == 0 {
			t.Errorf("%s is declared twice, or lacks a summary or an example", a.Name)
		}
		seen[a.Name] = true
		for _, example := range a.Examples {
			if args := wordsOf(t, example); args[0] != a.Name || sandbox.CheckAction(args) != nil {
				t.Errorf("%s: %q: %v", a.Name, example, sandbox.CheckAction(args))
			}
		}
	}
}

func TestWrongUsage(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t, sandbox.Unformed(), sandbox.WithNodes(1))
	for line, want := range map[string]string{
		"":                              "name an action",
		"kil 1":                         "did you mean kill?",
		"kill":                          "kill needs NODE...",
		"kill --help":                   "usage: kill NODE...",
		"failover 1 2":                  `unexpected argument "2"`,
		"failover 1 --forc":             "did you mean --force?",
		"failover 1 --force --takeover": "not both",
		"kill slot:16384":               "from 0 to 16383",
		"wait promotd":                  "did you mean promoted?",
		"wait --timeout soon":           "soon",
		"wait --timeout -1s":            "negative",
	} {
		if _, err := output(t, s, line); !isUsageError(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want a usage error with %q", line, err, want)
		}
	}
	for _, line := range []string{"kill 2", "kill key:foo", "failover 1", "kill 2 --no-wait"} {
		if _, err := output(t, s, line); err == nil || isUsageError(err) {
			t.Errorf("%q: got %v, want a failure", line, err)
		}
	}
	events, err := s.Events(t.Context(), 0)
	noError(t, err)
	if i := slices.IndexFunc(events, func(e event.Event) bool { return e.Kind == event.Action }); i >= 0 {
		t.Errorf("an action that was refused is in the journal: %+v", events[i])
	}
}

func TestNoWaitReturnsAndTheActionRunsOn(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t, patient)
	heir := find(t, s, "4")
	noError(t, s.PauseClock(t.Context()))
	_, err := output(t, s, "failover 4 --no-wait")
	noError(t, err)
	if find(t, s, "slot:0").Port == heir.Port {
		t.Error("it was elected while the bus stood still")
	}
	noError(t, s.ResumeClock(t.Context()))
	if got, err := output(t, s, "wait promoted"); err != nil || !strings.Contains(got, nameOf(heir)) {
		t.Errorf("wait promoted: %q, %v", got, err)
	}
}

func TestKey(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t, patient)
	got, err := output(t, s, "key {hello}x --json")
	noError(t, err)
	want := `{"key":"{hello}x","tag":"hello","slot":866,"primary":` + nameOf(find(t, s, "1")) + `,"replicas":[` + nameOf(find(t, s, "4")) + "]}\n"
	if got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got, _ := output(t, s, "key \x1b[2J"); strings.Contains(got, "\x1b") || !strings.Contains(got, "slot ") {
		t.Errorf("got %q", got)
	}
}

func TestComplete(t *testing.T) {
	status := sandbox.Status{Nodes: []sandbox.NodeStatus{
		{Port: 7000, State: sandbox.Running}, {Port: 7001, State: sandbox.Down}, {Port: 7002, State: sandbox.Running},
	}}
	for line, want := range map[string]string{
		"ki":               "kill",
		"kill ":            "7000 7002",
		"kill 7000 ":       "7002",
		"revive 7":         "7001",
		"failover --f":     "--force",
		"failover 7000 ":   "",
		"wait vote":        "vote-granted vote-denied",
		"wait --timeout ":  "",
		"reshard --to 700": "7000 7001 7002",
		"nothing ":         "",
	} {
		if got := strings.Join(sandbox.CompleteAction(status, strings.Split(line, " ")), " "); got != want {
			t.Errorf("%q: got %q, want %q", line, got, want)
		}
	}
}
