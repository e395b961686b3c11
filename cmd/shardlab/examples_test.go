package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/testdata/testkit"
)

const (
	// debianPython sees the libraries that Debian's packages install.
	debianPython = "/usr/bin/python3"
	nodeModules  = "../../sandbox/testdata/clients/node_modules"
)

func manualPage(t *testing.T, page string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("..", "..", "docs", page))
	check(t, err)
	return string(text)
}

// codeBlock returns the one block of code in a language that a page of the manual has.
func codeBlock(t *testing.T, page, language string) string {
	t.Helper()
	blocks := regexp.MustCompile("(?ms)^```"+language+"\r?\n(.*?)^```").FindAllStringSubmatch(manualPage(t, page), -1)
	if len(blocks) != 1 {
		t.Fatalf("%s has %d blocks of %s", page, len(blocks), language)
	}
	return blocks[0][1]
}

func (l *lab) writeFile(name, text string) string {
	l.t.Helper()
	path := filepath.Join(l.dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		l.t.Fatal(err)
	}
	return path
}

// underExec prepares a shell command against a throw-away cluster with a fast clock.
func (l *lab) underExec(command string) *exec.Cmd {
	cmd := l.command("exec", "--", "sh", "-c", "shardlab clock speed 10 && exec "+command)
	cmd.Env = append(os.Environ(), "PATH="+binDir+string(filepath.ListSeparator)+os.Getenv("PATH"), "no_proxy=127.0.0.1")
	return cmd
}

func wantOutput(t *testing.T, cmd *exec.Cmd, pattern string) {
	t.Helper()
	if out, err := cmd.CombinedOutput(); err != nil || !regexp.MustCompile(pattern).Match(out) {
		t.Errorf("got %v and this output, want success and a match for %s:\n%s", err, pattern, out)
	}
}

func TestTheAPIPagesExamplesRun(t *testing.T) {
	t.Parallel()
	needUnix(t)
	for _, example := range []struct{ language, program, file, command string }{
		{"sh", "curl", "example.sh", "sh -e example.sh"},
		{"js", "node", "example.mjs", "node example.mjs"},
		{"python", debianPython, "example.py", debianPython + " example.py"},
	} {
		t.Run(example.language, func(t *testing.T) {
			t.Parallel()
			testkit.NeedPrograms(t, example.program)
			l := newLab(t)
			l.writeFile(example.file, codeBlock(t, "api.md", example.language))
			wantOutput(t, l.underExec(example.command), `(?s) wins epoch \d+ .*ready"?: ?[tT]rue`)
		})
	}
}

// Module sandbox/clients runs the one in Go.
func TestTheTestingPagesFailoverTestsPass(t *testing.T) {
	t.Parallel()
	needUnix(t)
	prepare := func(t *testing.T, language, file string) *lab {
		t.Parallel()
		code := codeBlock(t, "testing.md", language)
		if lines := strings.Count(code, "\n"); lines >= 20 {
			t.Errorf("it has %d lines, want under 20", lines)
		}
		l := newLab(t)
		l.writeFile(file, code)
		return l
	}
	t.Run("js", func(t *testing.T) {
		l := prepare(t, "js", "failover.test.mjs")
		testkit.NeedPrograms(t, "node")
		modules, _ := filepath.Abs(nodeModules)
		_, err := os.Stat(filepath.Join(modules, "ioredis"))
		testkit.Need(t, "npm install in "+filepath.Dir(modules), err)
		if err := os.Symlink(modules, filepath.Join(l.dir, "node_modules")); err != nil {
			t.Fatal(err)
		}
		wantOutput(t, l.underExec("node --test"), `(?m) pass 1$`)
	})
	t.Run("python", func(t *testing.T) {
		l := prepare(t, "python", "test_failover.py")
		testkit.Need(t, "Debian's python3-redis", exec.CommandContext(t.Context(), debianPython, "-c", "import redis").Run())
		wantOutput(t, l.underExec(debianPython+" -m unittest"), "Ran 1 test")
	})
}

func TestTheLostReplyRecipeLosesOnlyTheReply(t *testing.T) {
	t.Parallel()
	const nodeTimeout = 2 * time.Second
	l := upLab(t, "--node-timeout", nodeTimeout.String())
	recipe := regexp.MustCompile("\\| Lost replies \\| `(.*?)`").FindStringSubmatch(manualPage(t, "faults.md"))
	client, primary := l.dial("key:foo"), l.node("key:foo").Port
	l.run(strings.Fields(recipe[1])...)

	ctx, giveUp := context.WithCancel(t.Context())
	defer giveUp()
	outcome := make(chan error, 1)
	go func() { outcome <- client.Incr(ctx, "foo").Err() }()
	testkit.Eventually(t, func() error {
		if keys := l.node("replica-of:key:foo").Keys; keys != 1 {
			return fmt.Errorf("the replica has %d keys", keys)
		}
		return nil
	})
	l.run("clock", "speed", "20")
	l.awaitProtocolTime(3 * nodeTimeout)
	giveUp()
	if err := <-outcome; !errors.Is(err, context.Canceled) {
		t.Errorf("the client got %v", err)
	}
	if status := l.status(); !status.Ready || l.node("key:foo").Port != primary {
		t.Errorf("the cluster took notice: %s", status.NotReady)
	}
	l.run("heal")
	if got := client.Get(t.Context(), "foo"); got.Val() != "1" {
		t.Errorf("foo is %v", got)
	}
}
