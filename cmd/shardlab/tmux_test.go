package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// terminal is a tmux window of 80×24 in which shardlab runs.
type terminal struct {
	t      testing.TB
	socket string
}

// openTerminal runs shardlab with args in the lab. When it ends, the screen says "exit" and its code.
// The title is its process ID.
func (l *lab) openTerminal(args ...string) *terminal {
	l.t.Helper()
	needUnix(l.t)
	testkit.NeedPrograms(l.t, "tmux")
	// The path of a socket must be short, and t.TempDir's may not be.
	dir, err := os.MkdirTemp("", "tmux")
	if err != nil {
		l.t.Fatal(err)
	}
	term := &terminal{t: l.t, socket: filepath.Join(dir, "s")}
	l.t.Cleanup(func() {
		_ = exec.Command("tmux", "-S", term.socket, "kill-server").Run()
		_ = os.RemoveAll(dir)
	})
	term.tmux(append([]string{"-u", "-f", os.DevNull, "new-session", "-d", "-x", "80", "-y", "24", "-c", l.dir,
		"sh", "-c", `"$@"; echo "exit $?"; read -r _`, "sh",
		"sh", "-c", `printf '\033]2;%s\007' $$; exec "$@"`, "sh", binary(l.t)}, args...)...)
	return term
}

func (term *terminal) tmux(args ...string) string {
	term.t.Helper()
	out, err := exec.Command("tmux", append([]string{"-S", term.socket}, args...)...).CombinedOutput()
	if err != nil {
		term.t.Fatalf("tmux %s: %v: %s", strings.Join(args, " "), err, out)
	}
	return string(out)
}

func (term *terminal) screen() string { return term.tmux("capture-pane", "-p") }

// press sends keys by tmux's names for them, such as x, Down or Enter.
func (term *terminal) press(keys ...string) { term.tmux(append([]string{"send-keys"}, keys...)...) }

// command types an action at the prompt.
func (term *terminal) command(format string, args ...any) {
	term.tmux("send-keys", "-l", ":"+fmt.Sprintf(format, args...))
	term.press("Enter")
}

// shows waits until the screen matches a regular expression.
func (term *terminal) shows(format string, args ...any) {
	term.t.Helper()
	pattern := regexp.MustCompile(fmt.Sprintf(format, args...))
	testkit.Eventually(term.t, func() error {
		if screen := term.screen(); !pattern.MatchString(screen) {
			return fmt.Errorf("the screen does not show %s:\n%s", pattern, screen)
		}
		return nil
	})
}

// pid returns the process ID of shardlab.
func (term *terminal) pid() int {
	pid, err := strconv.Atoi(strings.TrimSpace(term.tmux("display", "-p", "#{pane_title}")))
	check(term.t, err)
	return pid
}
