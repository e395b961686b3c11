package view

import (
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/presets/viewname"
	"github.com/shardlab/shardlab/tui/internal/explain"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/panel"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// eventsView lists the story, and explains the rule behind any entry.
type eventsView struct {
	basic
	// cursor is the Seq of the entry under the cursor, or 0 to follow.
	cursor uint64
}

func (v *eventsView) Keys() []Binding {
	return append(slices.Insert(opening("explain", "explain the rule behind one", v.explain), 0, Arrows("scroll", v.Move)),
		v.search.Key(v.host, "Words to look for, such as 30001, vote or writes-lost."))
}

// listed returns the entries that match the search, and the cursor's index among them, or -1.
func (v *eventsView) listed(s panel.Scene) (entries []*model.Entry, at int) {
	entries = s.Story.Matching(v.search.Words)
	return entries, model.Locate(entries, v.cursor)
}

// Move follows the story again once the cursor is moved past its end.
func (v *eventsView) Move(by int) {
	entries, at := v.listed(v.host.Scene())
	if v.cursor = 0; at >= 0 && at+by < len(entries) {
		v.cursor = entries[max(at+by, 0)].Seq
	}
}

func (v *eventsView) Back() bool {
	moved := v.search.Words != "" || v.cursor != 0
	v.search.Words, v.cursor = "", 0
	return moved
}

// Click explains an entry, whichever view showed it.
func (v *eventsView) Click(target screen.Target) {
	if target.Entry == 0 {
		return
	}
	v.host.Show(viewname.Events)
	v.cursor = target.Entry
	if entries, at := v.listed(v.host.Scene()); at < 0 || entries[at].Seq != v.cursor {
		v.search.Words = ""
	}
	v.explain()
}

// explain opens the rule behind the entry under the cursor, and keeps the cursor there.
func (v *eventsView) explain() {
	if entries, at := v.listed(v.host.Scene()); at >= 0 {
		v.cursor = entries[at].Seq
		v.host.Open(explanationPage{v})
	}
}

// explanationPage gives the explanation the whole of the view.
type explanationPage struct{ events *eventsView }

func (p explanationPage) Text(s panel.Scene, width int) screen.Block {
	return p.events.explanation(s, min(width, ink.ProseWidth))
}

func (p explanationPage) Keys() []Binding {
	return []Binding{{Keys: Keys("left", "right"), Name: "←→", Short: "earlier, later", Do: By(1, func(by int) {
		p.events.Move(by)
		p.events.explain()
	})}}
}

func (v *eventsView) Draw(s panel.Scene, size screen.Size) screen.Block {
	if size.Width < ink.Wide {
		timeline := s.Owners(screen.Size{Width: size.Width, Height: size.Height / 4})
		return screen.Stack(timeline, v.eventList(s, size.Less(len(timeline))))
	}
	left := screen.Size{Width: size.Width * 3 / 5, Height: size.Height}
	right := screen.Size{Width: size.Width - left.Width - ink.Divider.Width(), Height: size.Height / 3}
	side := screen.Stack(s.Owners(right), ink.Blank)
	side = screen.Stack(side, v.explanation(s, right.Width).Head(size.Height-len(side)))
	return screen.Beside(v.eventList(s, left).Fill(size.Height), left.Width, ink.Divider, side)
}

func (v *eventsView) eventList(s panel.Scene, size screen.Size) screen.Block {
	entries, at := v.listed(s)
	title := v.search.Title("Events")
	if at < 0 {
		return ink.Section(title, screen.Block{ink.Muted.Text(" None.")}, size)
	}
	if newer := len(entries) - 1 - at; newer > 0 {
		title += ", " + ink.Count(newer) + " newer"
	}
	// Grow the list from the cursor in both directions, until it is full.
	rows := s.EntryRows(entries[at], ink.Accent.Text("▸"), size.Width)
	for i, row := range rows {
		rows[i] = row.Bold()
	}
	room := size.Height - 1
	for step := 1; len(rows) < room && (at-step >= 0 || at+step < len(entries)); step++ {
		if at+step < len(entries) {
			rows = screen.Stack(rows, s.EntryRows(entries[at+step], screen.Space(1), size.Width)).Head(room)
		}
		if at-step >= 0 {
			rows = screen.Stack(s.EntryRows(entries[at-step], screen.Space(1), size.Width), rows).Tail(room)
		}
	}
	return ink.Section(title, rows, size)
}

// explanation gives the rule behind the entry under the cursor.
func (v *eventsView) explanation(s panel.Scene, width int) screen.Block {
	entries, at := v.listed(s)
	if at < 0 {
		return nil
	}
	e := entries[at]
	rows := rule(s, e.Event, width)
	if e.Total > 1 {
		rows = screen.Stack(rows, ink.Blank, screen.Block{ink.Heading(ink.Plain.Text("Folded into the same line"), width)})
	}
	for _, echo := range e.Echoes {
		rows = append(rows, s.Prose(ink.Plain, echo.Text).Hang(ink.Muted.Textf("%8s ", panel.Elapsed(e.Elapsed+echo.Time.Sub(e.Time))), width)...)
	}
	if rest := e.Total - 1 - len(e.Echoes); rest > 0 {
		rows = append(rows, ink.Muted.Textf("and %d more, which shardlab events prints", rest))
	}
	return rows
}

// rule explains an event.
func rule(s panel.Scene, e event.Event, width int) screen.Block {
	why := explain.Event(e.Kind, e.Rule)
	mark, _ := panel.MarkOf(e)
	rows := screen.Stack(screen.Block{ink.Heading(ink.Accent.Text(why.Title), width)},
		s.Prose(ink.Strong, e.Text).Hang(screen.Join(mark, screen.Space(1)), width))
	for _, paragraph := range why.Paragraphs {
		rows = screen.Stack(rows, ink.Blank, ink.Plain.Text(paragraph).Wrap(width))
	}
	return screen.Stack(rows, ink.Blank, ink.Muted.Text(particulars(s, e)).Wrap(width))
}

// particulars are what it takes to find an event again, in the JSON or with wait.
func particulars(s panel.Scene, e event.Event) string {
	parts := []string{"kind " + string(e.Kind)}
	if e.Rule != "" {
		parts = append(parts, "rule "+string(e.Rule))
	}
	return strings.Join(append(parts, "at "+ink.ClockTime(e.Time, s.Zone, "15:04:05.000")), ", ")
}
