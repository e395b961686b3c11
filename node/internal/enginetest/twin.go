package enginetest

import (
	"regexp"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/engine"
	"github.com/shardlab/shardlab/node/internal/realserver"
)

// Twins are an engine and a real server that are sent the same commands.
type Twins struct {
	Ours *Server
	Real *realserver.Server
	// Mask matches the parts of replies that may differ, such as times.
	Mask *regexp.Regexp

	history []string
}

// NewTwins starts an engine with the given families of handlers, and a real server.
func NewTwins(tb testing.TB, families ...func(*engine.Engine)) *Twins {
	return &Twins{Ours: New(tb, families...), Real: realserver.Start(tb)}
}

// UseRESP3 switches both to RESP3.
func (t *Twins) UseRESP3() {
	t.Ours.Turn(func() { t.Ours.Session.Out.RESP3 = true })
	t.Real.Must("HELLO", "3")
}

// Configure sets a directive on both.
func (t *Twins) Configure(name, value string) {
	t.Ours.Turn(func() {
		if err := t.Ours.Engine.Config.Set(name, value); err != nil {
			t.Ours.tb.Error(err)
		}
	})
	t.Real.Must("CONFIG", "SET", name, value)
}

// Agree sends a command to both, and ends the test if their replies differ.
func (t *Twins) Agree(args ...string) {
	const shown = 12
	tb := t.Ours.tb
	tb.Helper()
	t.history = append(t.history[max(len(t.history)-shown, 0):], strings.Join(args, " "))
	got, want := t.Ours.Send(args...), Format(t.Real.Do(args...))
	if t.Mask != nil {
		got, want = t.Mask.ReplaceAllString(got, ""), t.Mask.ReplaceAllString(want, "")
	}
	if got != want {
		tb.Fatalf("after\n%.2000s\n got: %.2000s\nwant: %.2000s", strings.Join(t.history, "\n"), got, want)
	}
}
