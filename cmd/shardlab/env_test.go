package main

import (
	"fmt"
	"strings"
	"testing"
)

func TestEnvQuotesForEachFormat(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ value, dotenv, github string }{
		{"redis://default:a%20b@h:1,[::1]:2", "X=redis://default:a%20b@h:1,[::1]:2", "X=redis://default:a%20b@h:1,[::1]:2"},
		{"", "X=", "X="},
		{`C:\my $dir #1`, `X='C:\my $dir #1'`, `X=C:\my $dir #1`},
		{`it's "$5"`, `X="it's \"\$5\""`, `X=it's "$5"`},
		{"a\nEND\nb", `X="a\nEND\nb"`, "X<<END_\na\nEND\nb\nEND_"},
	} {
		if dotenv, github := dotenvLine("X", c.value), githubLine("X", c.value); dotenv != c.dotenv || github != c.github {
			t.Errorf("%q: got %q and %q, want %q and %q", c.value, dotenv, github, c.dotenv, c.github)
		}
	}
}

func TestEnvLeadsAClientToTheEndpoint(t *testing.T) {
	t.Parallel()
	l := upLab(t, "--endpoint", "0", "--zones", "a,b,c")
	env := decode[map[string]string](t, l.run("env", "--format", "json"))
	for _, format := range []string{"dotenv", "github"} {
		if got := l.run("env", "--format", format); !strings.Contains(got, "\nSHARDLAB_ENDPOINT="+env["SHARDLAB_ENDPOINT"]+"\n") {
			t.Errorf("%s: got %q", format, got)
		}
	}
	if _, err := l.try("env", "--format", "yaml"); !strings.Contains(fmt.Sprint(err), "shell, json, dotenv or github") {
		t.Errorf("got %v", err)
	}
	l.run("clock", "speed", "20")
	l.run("kill", "zone:a")
	l.run("wait")
	check(t, l.clientOf(env["SHARDLAB_ENDPOINT"]).Set(t.Context(), "bar", "baz", 0).Err())
	if got := l.run("status"); !strings.Contains(got, "ZONE") || !strings.Contains(got, fmt.Sprint(l.node("2").Port, "  b  ")) {
		t.Errorf("status shows no zones:\n%s", got)
	}
}

func TestALeftOverAPIVariableMisleadsNoVerb(t *testing.T) {
	t.Parallel()
	small := []string{"--nodes", "1", "--replicas", "0"}
	running, stopped, bare := upLab(t, append(small, "--api", "0")...), upLab(t, small...), newLab(t)
	stopped.run("stop")
	env := decode[map[string]string](t, running.run("env", "--format", "json"))
	run := func(l *lab, args ...string) error {
		cmd := l.command(args...)
		cmd.Env = append(cmd.Environ(), "SHARDLAB_API="+env["SHARDLAB_API"], "SHARDLAB_TOKEN="+env["SHARDLAB_TOKEN"])
		return cmd.Run()
	}
	check(t, run(stopped, "stop"))
	check(t, run(bare, "stop", "--dir", "elsewhere"))
	check(t, run(bare, "kill", "1"))
	check(t, run(bare, append([]string{"start", "--port", "0"}, small...)...))
	if running.node("1").State != "down" || bare.node("1").State != "running" {
		t.Errorf("kill is for the sandbox at the API, and start is not: %v", running.node("1"))
	}
}
