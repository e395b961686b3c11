package render

import (
	"strings"

	"github.com/shardlab/shardlab/tui/internal/screen"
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
func (s Scene) footer(size screen.Size, cue screen.Line) screen.Block {
	const dashes = len("- -")
	var keys, rule screen.Line
	for shown := s.ViewKeys; len(shown) > 0; shown = shown[1:] {
		if row := screen.Join(screen.Space(1), keyRow(shown), muted.Text(" ─")); cue.Width()+dashes+row.Width() <= size.Width {
			keys = row
			break
		}
	}
	// A short notice goes in the rule, so that the view does not jump.
	notice := s.notice(size)
	if len(notice) == 1 && cue == nil && notice[0].Width()+keys.Width()+dashes <= size.Width {
		cue, notice = notice[0], nil
	}
	if cue != nil {
		rule = screen.Join(muted.Text("─ "), cue, screen.Space(1))
	}
	rule = screen.Join(rule, muted.Repeat("─", size.Width-rule.Width()-keys.Width()), keys)
	if s.Prompt != nil {
		return screen.Stack(notice, screen.Block{rule, s.Prompt.input(size.Width), s.Prompt.offer(size.Width)})
	}
	return screen.Stack(notice, screen.Block{rule}, s.keyRows(size.Width))
}

func keyRow(keys []Key) screen.Line {
	parts := make([]screen.Line, len(keys))
	for i, k := range keys {
		parts[i] = screen.Join(accent.Text(k.Name), plain.Text(" "+k.Does)).On(screen.Target{Key: k.Press})
	}
	return screen.JoinWith(gap, parts...)
}

// keyRows puts the selected node before the first row, whose keys act on it.
func (s Scene) keyRows(width int) (rows screen.Block) {
	for i, keys := range s.Keys {
		row := keyRow(keys)
		if i == 0 && s.Selected != 0 && s.Err == nil {
			row = screen.Join(s.label(s.Selected, nil), gap, row)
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

func (s Scene) notice(size screen.Size) screen.Block {
	n := s.Notice
	if n.Command == "" {
		return nil
	}
	mark, style := warn.Text("… "), muted
	switch n.Outcome {
	case Succeeded:
		mark, style = good.Text("✓ "), plain
	case Failed:
		mark, style = alarm.Text("✗ "), bad
	}
	title := strong.Text(n.Command)
	if n.Outcome == Running {
		if n.Total > 0 {
			title = screen.Join(title, screen.Space(1), meter(n.Done*10/n.Total, 10, 10, warn))
		}
		for _, line := range n.Lines {
			title = screen.Join(title, gap, style.Text(line))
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
		rows = append(rows, style.Text(line).Hang(gap, size.Width)...)
	}
	if limit := size.Height / 2; len(rows) > limit {
		return append(rows.Head(limit-1), muted.Textf("  and %s", plural(len(rows)-limit+1, "more line")))
	}
	return rows
}

func (p *Prompt) input(width int) screen.Line {
	label := accent.Text(p.Label)
	before, cursor, after := plain.Text(string(p.Text[:p.Cursor])), plain.Text("█"), screen.Line(nil)
	if p.Cursor < len(p.Text) {
		cursor = screen.Style{Reverse: true}.Text(string(p.Text[p.Cursor]))
		after = plain.Text(string(p.Text[p.Cursor+1:]))
	}
	const lookAhead = 4
	if over := label.Width() + before.Width() + lookAhead - width; over > 0 {
		_, before = before.Split(over + 1)
		before = screen.Join(muted.Text("…"), before)
	}
	return screen.Join(label, before, cursor, after)
}

func (p *Prompt) offer(width int) screen.Line {
	words := make([]screen.Line, len(p.Candidates))
	for i, word := range p.Candidates {
		if words[i] = plain.Text(word); i == p.Chosen {
			words[i] = screen.Style{Color: screen.Accent, Reverse: true}.Text(word)
		}
	}
	first := 0
	for first < p.Chosen && screen.JoinWith(gap, words[first:p.Chosen+1]...).Width() >= width {
		first++
	}
	return screen.JoinWith(gap, append(words[first:], muted.Text(p.Hint))...)
}
