package render

import (
	"strings"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/tui/internal/explain"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// proseWidth is as long as a line of running text should get.
const proseWidth = 100

func (s Scene) eventsView(size screen.Size) screen.Block {
	if size.Width < wide {
		timeline := s.timeline(screen.Size{Width: size.Width, Height: size.Height / 4})
		return screen.Stack(timeline, s.eventList(size.Less(len(timeline))))
	}
	left := screen.Size{Width: size.Width * 3 / 5, Height: size.Height}
	right := screen.Size{Width: size.Width - left.Width - divider.Width(), Height: size.Height / 3}
	side := screen.Stack(s.timeline(right), blank)
	side = screen.Stack(side, s.explanation(right.Width).Head(size.Height-len(side)))
	return screen.Beside(s.eventList(left).Fill(size.Height), left.Width, divider, side)
}

func (s Scene) eventList(size screen.Size) screen.Block {
	entries := s.Story.Matching(s.Filter)
	at := model.Locate(entries, s.Cursor)
	title := "Events"
	if s.Filter != "" {
		title += " with “" + s.Filter + "”"
	}
	if at < 0 {
		return section(title, screen.Block{muted.Text(" None.")}, size)
	}
	if newer := len(entries) - 1 - at; newer > 0 {
		title += ", " + count(newer) + " newer"
	}
	// Grow the list from the cursor in both directions, until it is full.
	rows := s.entryRows(entries[at], accent.Text("▸"), size.Width)
	for i, row := range rows {
		rows[i] = row.Bold()
	}
	room := size.Height - 1
	for step := 1; len(rows) < room && (at-step >= 0 || at+step < len(entries)); step++ {
		if at+step < len(entries) {
			rows = screen.Stack(rows, s.entryRows(entries[at+step], screen.Space(1), size.Width)).Head(room)
		}
		if at-step >= 0 {
			rows = screen.Stack(s.entryRows(entries[at-step], screen.Space(1), size.Width), rows).Tail(room)
		}
	}
	return section(title, rows, size)
}

// explanation gives the rule behind the entry under the cursor.
func (s Scene) explanation(width int) screen.Block {
	entries := s.Story.Matching(s.Filter)
	at := model.Locate(entries, s.Cursor)
	if at < 0 {
		return nil
	}
	e := entries[at]
	why := explain.Event(e.Kind, e.Rule)
	mark, _ := markOf(e.Event)
	rows := screen.Stack(screen.Block{heading(accent.Text(why.Title), width)},
		s.prose(strong, e.Text).Hang(screen.Join(mark, screen.Space(1)), width))
	for _, paragraph := range why.Paragraphs {
		rows = screen.Stack(rows, blank, plain.Text(paragraph).Wrap(width))
	}
	rows = screen.Stack(rows, blank, muted.Text(s.particulars(e.Event)).Wrap(width))
	if e.Total > 1 {
		rows = screen.Stack(rows, blank, screen.Block{heading(plain.Text("Folded into the same line"), width)})
	}
	for _, echo := range e.Echoes {
		rows = append(rows, s.prose(plain, echo.Text).Hang(muted.Textf("%8s ", elapsed(e.Elapsed+echo.Time.Sub(e.Time))), width)...)
	}
	if rest := e.Total - 1 - len(e.Echoes); rest > 0 {
		rows = append(rows, muted.Textf("and %d more, which shardlab events prints", rest))
	}
	return rows
}

// particulars are what it takes to find an event again, in the JSON or with wait.
func (s Scene) particulars(e event.Event) string {
	parts := []string{"kind " + string(e.Kind)}
	if e.Rule != "" {
		parts = append(parts, "rule "+string(e.Rule))
	}
	return strings.Join(append(parts, "at "+clockTime(e.Time, s.Zone, "15:04:05.000")), ", ")
}
