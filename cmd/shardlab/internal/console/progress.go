package console

import (
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/charmbracelet/x/ansi"
	"golang.org/x/term"
)

// Progress is one line that is rewritten as work goes on. Off a terminal it
// shows only the waits that last.
type Progress struct {
	stream *os.File
	width  int
	wait   wait
}

// NewProgress returns a line of progress on stream.
func NewProgress(stream *os.File) *Progress { return &Progress{stream: stream} }

// Show replaces the line. It has a bar unless total is 0.
func (p *Progress) Show(text string, done, total int) {
	p.wait.end()
	if IsTerminal(p.stream) {
		p.draw(text, done, total)
	}
}

// Wait is Show for a line that says what is being waited for. It is to be
// called again and again for as long as the wait lasts.
func (p *Progress) Wait(text string, done, total int) {
	if IsTerminal(p.stream) {
		p.draw(text, done, total)
	} else if p.wait.isNews(text, time.Now()) {
		fmt.Fprintln(p.stream, Prefix, Line(text))
	}
}

func (p *Progress) draw(text string, done, total int) {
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
	p.wait.end()
	if p.width > 0 {
		fmt.Fprintf(p.stream, "\r%s\r", strings.Repeat(" ", p.width))
		p.width = 0
	}
}
