package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestALessonIsPlayedAtTheLearnersPace(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	term := l.openTerminal("play", "failover", "--speed", "10", "--port", "0")
	turn := func(page int, want, key string) {
		t.Helper()
		term.shows(`(?s)─ %d/10 .*(Enter: go on|Choose: a to)`, page)
		term.shows("%s", want)
		term.press(key)
	}
	turn(1, "✓ READY", "Enter")
	turn(2, "b  after the node timeout", "b")

	// A verb from another terminal reaches the cluster, and the lesson notices.
	term.shows(`(?s)─ 3/10 .*As you said.*Enter: go on`)
	if log := l.run("tail", "1", "--no-follow", "-n", "2"); strings.Count(strings.TrimSpace(log), "\n") != 1 {
		t.Errorf("tail printed %q", log)
	}
	l.run("kill", "5")
	term.press("Enter")
	term.shows(`(?s)You ran kill \d+, so.*Put the cluster back.*Choose`)
	term.press("a")
	turn(3, `(?s)5/6 up.*\[3 Beliefs\].*clock paused.*The answer`, "Enter")

	turn(4, "FAIL: 2 of 3 primaries agree", "Enter")
	turn(5, `\d s left`, "Enter")
	turn(6, "★ won", "Enter")
	turn(7, `\[7 Sequence\]`, "Enter")
	turn(8, `GET hello → "world"`, "Enter")
	turn(9, "the primary again", "a")
	term.shows(`(?s)Not so.*The end.*Enter: minority-partition`)
	term.press("M")
	term.shows(`(?s)▸  slots .*✓ failover `)
	term.press("Enter")
	term.shows(`─ 1/\d+ Where a key lives`)
	term.press("q")
	term.shows("exit 0")

	if text, err := os.ReadFile(filepath.Join(os.Getenv("SHARDLAB_CONFIG_DIR"), "progress.json")); !strings.Contains(string(text), `"failover"`) {
		t.Errorf("the progress is %s (%v)", text, err)
	}
	if _, err := os.Stat(filepath.Join(l.dir, ".shardlab")); !os.IsNotExist(err) {
		t.Errorf("it left its directory: %v", err)
	}
}
