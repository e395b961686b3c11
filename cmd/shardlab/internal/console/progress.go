package console

import (
	"fmt"
	"os"
	"strings"

	"github.com/charmbracelet/x/ansi"
	"golang.org/x/term"
)

// Progress is one line that is rewritten as work goes on. Off a terminal it
// shows nothing.
type Progress struct {
	stream *os.File
	width  int
}

// NewProgress returns a line of progress on stream.
func NewProgress(stream *os.File) *Progress { return &Progress{stream: stream} }

// Show replaces the line. It has a bar unless total is 0.
func (p *Progress) Show(text string, done, total int) {
	if !IsTerminal(p.stream) {
		return
	}
	line := Line(text)
	if total > 0 {
		const cells = 20
		full := min(max(done*cells/total, 0), cells)
		line = "[" + strings.Repeat("#", full) + strings.Repeat(".", cells-full) + "] " + line
	}
	// A line that wraps could not be taken back.
	if columns, _, err := term.GetSize(int(p.stream.Fd())); err == nil && columns > 1 {
		line = ansi.Truncate(line, columns-1, "…")
	}
	width := ansi.StringWidth(line)
	fmt.Fprintf(p.stream, "\r%s%s", line, strings.Repeat(" ", max(p.width-width, 0)))
	p.width = width
}

// Clear removes the line, to make room for other output.
func (p *Progress) Clear() {
	if p.width > 0 {
		fmt.Fprintf(p.stream, "\r%s\r", strings.Repeat(" ", p.width))
		p.width = 0
	}
}
