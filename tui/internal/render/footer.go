package render

import (
	"strings"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/screen"
	"github.com/shardlab/shardlab/tui/internal/view"
)

// Prompt is a line that is being typed.
type Prompt struct {
	Label string
	Text  []rune
	// Cursor is an index in Text.
	Cursor int
	// Candidates could finish the word at the cursor. Chosen is an index among them, or -1.
	Candidates []string
	Chosen     int
	// Hint says what can be typed.
	Hint string
}

// Notice is what the last action has to say.
type Notice struct {
	Command string
	Outcome Outcome
	// Lines are its output or its error, or its progress while it runs.
	Lines []string
	// Done and Total measure its progress. Total is 0 if that is not known.
	Done, Total int
}

// Outcome is how an action has ended.
type Outcome int

// The outcomes.
const (
	Running Outcome = iota
	Succeeded
	Failed
)

// footer is the notice, a rule with a lesson's cue and the view's keys, and the prompt or the other keys.
func (w Window) footer(size screen.Size, cue screen.Line) screen.Block {
	const dashes = len("- -")
	var keys, rule screen.Line
	for shown := w.ViewKeys; len(shown) > 0; shown = shown[1:] {
		if row := screen.Join(screen.Space(1), keyRow(shown), ink.Muted.Text(" ─")); cue.Width()+dashes+row.Width() <= size.Width {
			keys = row
			break
		}
	}
	// A short notice goes in the rule, so that the view does not jump.
	notice := w.notice(size)
	if len(notice) == 1 && cue == nil && notice[0].Width()+keys.Width()+dashes <= size.Width {
		cue, notice = notice[0], nil
	}
	if cue != nil {
		rule = screen.Join(ink.Muted.Text("─ "), cue, screen.Space(1))
	}
	rule = screen.Join(rule, ink.Muted.Repeat("─", size.Width-rule.Width()-keys.Width()), keys)
	if w.Prompt != nil {
		return screen.Stack(notice, screen.Block{rule, w.Prompt.input(size.Width), w.Prompt.offer(size.Width)})
	}
	return screen.Stack(notice, screen.Block{rule}, w.keyRows(size.Width))
}

func keyRow(keys []view.Key) screen.Line {
	parts := make([]screen.Line, len(keys))
	for i, k := range keys {
		parts[i] = screen.Join(ink.Accent.Text(k.Name), ink.Plain.Text(" "+k.Does)).On(screen.Target{Key: k.Press})
	}
	return screen.JoinWith(ink.Gap, parts...)
}

// keyRows puts the selected node before the first row, whose keys act on it.
// In the past nothing acts, and that row is the slider.
func (w Window) keyRows(width int) (rows screen.Block) {
	for i, keys := range w.Keys {
		row := keyRow(keys)
		if i == 0 && w.Rewound != nil {
			row = w.slider(width)
		} else if i == 0 && w.Selected != 0 && w.Err == nil {
			row = screen.Join(w.Label(w.Selected, nil), ink.Gap, row)
		}
		// Whatever is dropped, the last two keys, help and quit, stay.
		for row.Width() > width && i > 0 && len(keys) > 2 {
			keys = keys[1:]
			row = keyRow(keys)
		}
		rows = append(rows, row)
	}
	return rows
}

func (w Window) notice(size screen.Size) screen.Block {
	n := w.Notice
	if n.Command == "" {
		return nil
	}
	mark, style := ink.Warn.Text("… "), ink.Muted
	switch n.Outcome {
	case Succeeded:
		mark, style = ink.Good.Text("✓ "), ink.Plain
	case Failed:
		mark, style = ink.Alarm.Text("✗ "), ink.Bad
	}
	title := ink.Strong.Text(n.Command)
	if n.Outcome == Running {
		if n.Total > 0 {
			title = screen.Join(title, screen.Space(1), ink.Meter(n.Done*10/n.Total, 10, 10, ink.Warn))
		}
		for _, line := range n.Lines {
			title = screen.Join(title, ink.Gap, style.Text(line))
		}
		return screen.Block{screen.Spread(screen.Join(mark, title), nil, size.Width)}
	}
	if len(n.Lines) == 1 && strings.Contains(n.Lines[0], n.Command) {
		return style.Text(n.Lines[0]).Hang(mark, size.Width).Head(size.Height / 3)
	} else if len(n.Lines) == 1 {
		return screen.Join(title, style.Text(": "+n.Lines[0])).Hang(mark, size.Width).Head(size.Height / 3)
	}
	rows := screen.Block{screen.Join(mark, title)}
	for _, line := range n.Lines {
		rows = append(rows, style.Text(line).Hang(ink.Gap, size.Width)...)
	}
	if limit := size.Height / 2; len(rows) > limit {
		return append(rows.Head(limit-1), ink.Muted.Textf("  and %s", input.Plural(len(rows)-limit+1, "more line")))
	}
	return rows
}

func (p *Prompt) input(width int) screen.Line {
	label := ink.Accent.Text(p.Label)
	before, cursor, after := ink.Plain.Text(string(p.Text[:p.Cursor])), ink.Plain.Text("█"), screen.Line(nil)
	if p.Cursor < len(p.Text) {
		cursor = screen.Style{Reverse: true}.Text(string(p.Text[p.Cursor]))
		after = ink.Plain.Text(string(p.Text[p.Cursor+1:]))
	}
	const lookAhead = 4
	if over := label.Width() + before.Width() + lookAhead - width; over > 0 {
		_, before = before.Split(over + 1)
		before = screen.Join(ink.Muted.Text("…"), before)
	}
	return screen.Join(label, before, cursor, after)
}

func (p *Prompt) offer(width int) screen.Line {
	words := make([]screen.Line, len(p.Candidates))
	for i, word := range p.Candidates {
		if words[i] = ink.Plain.Text(word); i == p.Chosen {
			words[i] = screen.Style{Color: screen.Accent, Reverse: true}.Text(word)
		}
	}
	first := 0
	for first < p.Chosen && screen.JoinWith(ink.Gap, words[first:p.Chosen+1]...).Width() >= width {
		first++
	}
	return screen.JoinWith(ink.Gap, append(words[first:], ink.Muted.Text(p.Hint))...)
}
