package logtail

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestEachWholeLineIsShownOnce(t *testing.T) {
	name := filepath.Join(t.TempDir(), "1.log")
	var shown []string
	tail := New(func() (map[int]string, error) { return map[int]string{1: name, 2: name + ".missing"}, nil },
		2, func(_ int, line string) { shown = append(shown, line) })
	for _, step := range []struct{ file, want string }{
		{"a\nb\nc\nhal", "b c"},
		{"a\nb\nc\nhal", ""},
		{"a\nb\nc\nhalf\nd\ne\n", "half d e"},
		{"cleaned\n", "cleaned"},
	} {
		shown = nil
		if err := os.WriteFile(name, []byte(step.file), 0o600); err != nil {
			t.Fatal(err)
		}
		if err := tail.Poll(); err != nil || strings.Join(shown, " ") != step.want {
			t.Errorf("with %q: got %q, %v; want %q", step.file, shown, err, step.want)
		}
	}
}
