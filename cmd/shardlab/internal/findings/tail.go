package findings

import (
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/console"
)

const tailLines, tailBytes = 20, 8 << 10

// Tail keeps the end of a test's output.
type Tail struct{ kept []byte }

func (t *Tail) Write(p []byte) (int, error) {
	if t.kept = append(t.kept, p...); len(t.kept) > 2*tailBytes {
		t.kept = append(t.kept[:0], t.kept[len(t.kept)-tailBytes:]...)
	}
	return len(p), nil
}

// String returns the last lines, without their colours, as printable text.
func (t *Tail) String() string {
	text := ansi.Strip(string(t.kept[max(len(t.kept)-tailBytes, 0):]))
	lines := strings.Split(console.Text(strings.Trim(text, "\r\n")), "\n")
	return strings.Join(lines[max(len(lines)-tailLines, 0):], "\n")
}
