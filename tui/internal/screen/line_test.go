package screen_test

import (
	"strings"
	"testing"
	"unicode"

	"github.com/shardlab/shardlab/tui/internal/screen"
)

func TestWrapAndAbridge(t *testing.T) {
	rows := screen.Style{}.Text("one two three 日本語のキー").Wrap(8)
	if got, want := rows.String(), "one two\nthree\n日本語の\nキー\n"; got != want {
		t.Errorf("wrapped: got %q", got)
	}
	if got, want := rows.Abridge(3, 8).String(), "one two\nthree\n日本語…\n"; got != want {
		t.Errorf("abridged: got %q", got)
	}
}

func FuzzTextIsPrintableAndFits(f *testing.F) {
	for _, seed := range []string{"plain words here", "\x1b[2J\x1b]0;title\a", "\x9b31m\xff", "a\u202eb\r\n", "日本語 👩‍🔬 e\u0301"} {
		f.Add(seed, uint8(7))
	}
	f.Fuzz(func(t *testing.T, text string, columns uint8) {
		width := int(columns) + 2
		for _, row := range (screen.Style{}).Text(text).Wrap(width) {
			if row.Width() > width || strings.ContainsFunc(row.String(), func(r rune) bool { return !unicode.IsGraphic(r) }) {
				t.Errorf("in %d columns, got the row %q", width, row)
			}
		}
	})
}
