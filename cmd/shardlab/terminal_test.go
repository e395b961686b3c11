package main

import (
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// script(1) gives a program a terminal that never answers. A query would show in
// the output as an escape code, and then stall.
func TestPlainVerbsAskNothingOfTheTerminal(t *testing.T) {
	t.Parallel()
	if runtime.GOOS != "linux" {
		t.Skip("needs the script program of util-linux")
	}
	testkit.NeedPrograms(t, "script")
	const session = `"$S" version; "$S" --help; "$S" up -d --port 0; "$S" status; "$S" call ping; "$S" exec -- printenv TERM; "$S" stop`
	cmd := exec.Command("script", "--quiet", "--return", "--command", session, os.DevNull)
	cmd.Dir = newLab(t).dir
	// Queries are left out under CI, and inside tmux.
	cmd.Env = []string{"S=" + binary(t), "TERM=xterm-256color", "PATH=" + os.Getenv("PATH")}
	out, err := cmd.CombinedOutput()
	if err != nil || strings.Contains(string(out), "\x1b") {
		t.Fatalf("got %v and %q", err, out)
	}
	// Only on a terminal does call label its lines.
	for _, want := range []string{": PONG", "xterm-256color"} {
		if !strings.Contains(string(out), want) {
			t.Errorf("%q is missing from %q", want, out)
		}
	}
}
