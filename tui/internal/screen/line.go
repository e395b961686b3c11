// Package screen lays out styled text.
//
// Text gets into a [Line] only through [Style.Text], which spells out whatever
// is not printable, and escape sequences are added only by a [Painter]. So
// nothing that a client sends can drive the terminal, whichever view shows it.
package screen

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"
)

// Line is one row of styled text. Its methods never change it.
type Line []span

type span struct {
	text   string
	width  int
	style  Style
	target Target
}

// Target is what a click on some text means. At most one field is set.
type Target struct {
	// Node is the port of a node to select.
	Node int
	// Entry identifies a line of the story to explain.
	Entry uint64
	// Moment is a position in the history to go to.
	Moment uint64
	// Key is a key to press.
	Key string
}

// Text returns text in this style.
func (s Style) Text(text string) Line {
	if text == "" {
		return nil
	}
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		return Line{{text: text, width: len(text), style: s}}
	}
	text = spellOut(text)
	return Line{{text: text, width: ansi.StringWidth(text), style: s}}
}

// Textf is Text with formatting.
func (s Style) Textf(format string, args ...any) Line {
	return s.Text(fmt.Sprintf(format, args...))
}

// Repeat returns n copies of text, or nothing if n is not positive.
func (s Style) Repeat(text string, n int) Line {
	return s.Text(strings.Repeat(text, max(n, 0)))
}

// Space returns n blanks.
func Space(n int) Line { return Style{}.Repeat(" ", n) }

func spellOut(text string) string {
	var shown []byte
	for i, r := range text {
		switch {
		case r == utf8.RuneError && !strings.HasPrefix(text[i:], string(utf8.RuneError)):
			shown = fmt.Appendf(shown, `\x%02x`, text[i])
		case unicode.IsGraphic(r):
			shown = utf8.AppendRune(shown, r)
		default:
			shown = append(shown, strings.Trim(strconv.QuoteRune(r), "'")...)
		}
	}
	return string(shown)
}

// Join puts lines end to end.
func Join(parts ...Line) Line { return slices.Concat(parts...) }

// JoinWith puts a separator between the parts that are not empty.
func JoinWith(separator Line, parts ...Line) Line {
	var joined Line
	for _, part := range parts {
		if len(joined) > 0 && len(part) > 0 {
			joined = append(joined, separator...)
		}
		joined = append(joined, part...)
	}
	return joined
}

// Spread puts two lines at the ends of a width. The right one is left out if
// there is no room for both.
func Spread(left, right Line, width int) Line {
	gap := width - left.Width() - right.Width()
	if gap < 1 {
		return left.Cut(width)
	}
	return Join(left, Space(gap), right)
}

// Width returns how many cells the line takes.
func (l Line) Width() (width int) {
	for _, s := range l {
		width += s.width
	}
	return width
}

// Style returns that of the line's start.
func (l Line) Style() Style {
	if len(l) == 0 {
		return Style{}
	}
	return l[0].style
}

// String returns the text without its styles.
func (l Line) String() string {
	var text strings.Builder
	for _, s := range l {
		text.WriteString(s.text)
	}
	return text.String()
}

// Cut shortens the line to a width, and ends it with an ellipsis if it had to.
func (l Line) Cut(width int) Line {
	switch {
	case l.Width() <= width:
		return l
	case width <= 0:
		return nil
	}
	head, _ := l.Split(width - 1)
	return Join(head, Style{Color: Muted}.Text("…"))
}

// Fit cuts or pads the line to exactly a width.
func (l Line) Fit(width int) Line {
	l = l.Cut(width)
	return Join(l, Space(width-l.Width()))
}

// Right is Fit with the padding on the left.
func (l Line) Right(width int) Line {
	l = l.Cut(width)
	return Join(Space(width-l.Width()), l)
}

// Split returns as much of the line as fits in a width, and the rest.
func (l Line) Split(width int) (head, tail Line) {
	for i, s := range l {
		if s.width <= width {
			width -= s.width
			continue
		}
		before, after := s, s
		before.text = ansi.Truncate(s.text, max(width, 0), "")
		before.width = ansi.StringWidth(before.text)
		after.text, after.width = s.text[len(before.text):], s.width-before.width
		return Join(l[:i], Line{before}), Join(Line{after}, l[i+1:])
	}
	return l, nil
}

// Wrap breaks the line into rows of a width, at spaces where it can.
func (l Line) Wrap(width int) Block {
	const widestRune = 2
	width = max(width, widestRune)
	var rows Block
	for l.Width() > width {
		head, _ := l.Split(width + 1)
		text := head.String()
		if space := strings.LastIndexByte(text, ' '); space > 0 {
			head, l = l.Split(ansi.StringWidth(text[:space]))
			_, l = l.Split(1)
		} else if head, l = l.Split(width); head.Width() == 0 {
			break // One character is wider than the row.
		}
		rows = append(rows, head)
	}
	return append(rows, l.Cut(width))
}

// Hang wraps the line after a prefix, and indents its later rows to match.
func (l Line) Hang(prefix Line, width int) Block {
	rows := l.Wrap(width - prefix.Width())
	for i, row := range rows {
		rows[i] = Join(prefix, row)
		prefix = Space(prefix.Width())
	}
	return rows
}

// On makes the parts of the line that have no target yet mean this one.
func (l Line) On(target Target) Line {
	l = slices.Clone(l)
	for i := range l {
		if l[i].target == (Target{}) {
			l[i].target = target
		}
	}
	return l
}

// Bold returns the line in bold.
func (l Line) Bold() Line {
	l = slices.Clone(l)
	for i := range l {
		l[i].style.Bold = true
	}
	return l
}
