package render

import (
	"strconv"

	"github.com/shardlab/shardlab/presets"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/screen"
	"github.com/shardlab/shardlab/tui/internal/view"
)

// Menu is the course: its lessons, and then its puzzles.
type Menu struct {
	Items []MenuItem
	// Cursor is an index in Items.
	Cursor int
}

// MenuItem is a lesson or a puzzle.
type MenuItem struct {
	Name, Title string
	Kind        presets.Kind
	Done        bool
}

// Draw draws a whole terminal. The target of an item's row has its index for a key.
func (m Menu) Draw(size screen.Size) screen.Block {
	width := max(size.Width-2*margin, 1)
	headings := map[presets.Kind]string{presets.Lesson: "Lessons: predict, and then watch", presets.Puzzle: "Puzzles: find the fault, and mend it"}
	var rows screen.Block
	done, focus := 0, 0
	for i, item := range m.Items {
		if i == 0 || item.Kind != m.Items[i-1].Kind {
			rows = append(rows, ink.Heading(ink.Plain.Text(headings[item.Kind]), width))
		}
		pointer, mark, name := screen.Space(1), screen.Space(1), ink.Strong.Text(item.Name)
		if item.Done {
			mark, done = ink.Good.Text("✓"), done+1
		}
		if i == m.Cursor {
			pointer, name, focus = ink.Accent.Text("▸"), screen.Style{Color: screen.Accent, Bold: true, Reverse: true}.Text(item.Name), len(rows)
		}
		row := screen.Join(pointer, mark, screen.Space(1), name.Fit(len("minority-partition ")), ink.Plain.Text(item.Title))
		rows = append(rows, row.Cut(width).On(screen.Target{Key: strconv.Itoa(i)}))
	}
	header := screen.Spread(ink.Accent.Text("shardlab"), ink.Plain.Textf("%d of %d done", done, len(m.Items)), width)
	footer := screen.Block{
		ink.Heading(ink.Plain.Text(m.Items[m.Cursor].Title), width),
		keyRow([]view.Key{{Name: "↑↓", Does: "choose"}, {Name: "enter", Does: "play"}, {Name: "q", Does: "quit"}}),
	}
	room := max(size.Height-1-len(footer), 1)
	list := ink.Page(rows, ink.Window(focus, len(rows), room), room).Fill(room)
	return screen.Stack(screen.Block{header}, list, footer).Indent(margin).Clip(size)
}
