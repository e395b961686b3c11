package screen

import (
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/muesli/termenv"
)

// Style is how text looks. The zero value is the terminal's own.
type Style struct {
	Color         Color
	Bold, Reverse bool
}

// Color is a colour by its meaning.
type Color uint8

// The colours. Those that tell nodes apart come from [Identity].
const (
	Muted Color = iota + 1
	Good
	Warn
	Bad
	Accent
	firstIdentity
)

// Identity returns the colour of the nth of several things. Neighbours differ.
func Identity(n int) Color {
	return firstIdentity + Color(uint(n)%uint(len(palette)-int(firstIdentity)))
}

// A terminal cannot always be asked for its background, so each dark shade can
// be read on white too, and nothing sets a background of its own.
var palette = [...]lipgloss.TerminalColor{
	0:             lipgloss.NoColor{},
	Muted:         shade("242", "245", "8"),
	Good:          shade("28", "71", "2"),
	Warn:          shade("130", "172", "3"),
	Bad:           shade("160", "203", "1"),
	Accent:        shade("25", "33", "4"),
	firstIdentity: shade("26", "69", "4"),
	shade("127", "170", "5"),
	shade("30", "37", "6"),
	shade("94", "137", "12"),
	shade("55", "141", "13"),
	shade("64", "107", "14"),
	shade("31", "74", "6"),
}

func shade(onLight, onDark, basic string) lipgloss.TerminalColor {
	return lipgloss.CompleteAdaptiveColor{
		Light: lipgloss.CompleteColor{TrueColor: onLight, ANSI256: onLight, ANSI: basic},
		Dark:  lipgloss.CompleteColor{TrueColor: onDark, ANSI256: onDark, ANSI: basic},
	}
}

// Painter turns blocks into what a terminal is sent.
type Painter struct {
	renderer  *lipgloss.Renderer
	colorless bool
	// codes keeps each style's escape sequences: lipgloss is too slow to be
	// asked for every span of every frame.
	codes map[Style]codes
}

type codes struct{ on, off string }

// NewPainter returns a painter for a renderer's terminal, and takes the
// renderer over. It may ask the terminal for its background, so it must be
// called before anything else reads from that.
func NewPainter(renderer *lipgloss.Renderer) *Painter {
	p := &Painter{renderer: renderer, colorless: renderer.ColorProfile() == termenv.Ascii, codes: map[Style]codes{}}
	if p.colorless {
		// NO_COLOR leaves bold and reverse video, which this profile would drop.
		renderer.SetColorProfile(termenv.ANSI)
	} else {
		renderer.SetHasDarkBackground(renderer.HasDarkBackground())
	}
	return p
}

// Paint returns a block with its escape sequences.
func (p *Painter) Paint(b Block) string {
	var out strings.Builder
	for i, row := range b {
		if i > 0 {
			out.WriteByte('\n')
		}
		var current codes
		for _, s := range row {
			if next := p.codesOf(s.style); next != current {
				out.WriteString(current.off)
				out.WriteString(next.on)
				current = next
			}
			out.WriteString(s.text)
		}
		out.WriteString(current.off)
	}
	return out.String()
}

func (p *Painter) codesOf(s Style) codes {
	c, known := p.codes[s]
	if !known {
		style := p.renderer.NewStyle().Bold(s.Bold).Reverse(s.Reverse)
		if !p.colorless {
			style = style.Foreground(palette[s.Color])
		}
		c.on, c.off, _ = strings.Cut(style.Render("x"), "x")
		p.codes[s] = c
	}
	return c
}
