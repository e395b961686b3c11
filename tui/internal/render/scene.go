// Package render draws the screen. Everything in it is a pure function of a
// [Scene] and a size.
package render

import (
	"regexp"
	"strconv"
	"time"

	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// View is one of the screens that the number keys choose.
type View int

// The views.
const (
	ClusterView View = iota
	ElectionView
	BeliefsView
	BusView
	EventsView
	NodeView
	// Views is how many there are.
	Views
)

func (v View) String() string {
	return [Views]string{"Cluster", "Election", "Beliefs", "Bus", "Events", "Node"}[v]
}

// Scene is all that the screen depends on: the world, and where the user is in it.
type Scene struct {
	*model.World
	Zone *time.Location

	View View
	// Selected is the port of the node that keys act on.
	Selected int
	// Page covers the view, unless it is NoPage.
	Page Page
	// Scroll is how many rows the page, the election or the log has been moved.
	Scroll int

	// Contest is the election that is shown, or nil for the newest.
	Contest *model.Contest

	// Heartbeats and OnlySelected choose the messages of the bus. BusUntil is
	// the Seq of the last to show, or 0 to follow.
	Heartbeats, OnlySelected bool
	BusUntil                 uint64

	// Cursor is the Seq of the story's entry under the cursor, or 0 to follow.
	Cursor uint64
	Filter string

	Console []*Exchange

	// Prompt is nil unless the user is typing.
	Prompt *Prompt
	Notice Notice
	// ViewKeys are those of this view or page. Keys are rows of the rest.
	ViewKeys []Key
	Keys     [][]Key
	// Help is every key.
	Help []KeyGroup

	// Lesson is nil unless one is being played.
	Lesson *Lesson
}

// Page is a text that covers the view until it is closed.
type Page int

// The pages.
const (
	NoPage Page = iota
	HelpPage
	ExplanationPage
)

// Key is a key, as it is shown.
type Key struct {
	Name, Does string
	// Press is the key that a click on it stands for, if any.
	Press string
}

// KeyGroup is keys that belong together in the help.
type KeyGroup struct {
	Title string
	Keys  []Key
}

// wide is the width from which a view has a second column.
const wide = 140

// hue returns the colour that a node has wherever it appears.
func (s Scene) hue(port int) screen.Style {
	if len(s.Cluster.Nodes) == 0 {
		return plain
	}
	return screen.Style{Color: screen.Identity(port - s.Cluster.Nodes[0].Port)}
}

// name returns a node's port, which a click selects.
func (s Scene) name(port int) screen.Line {
	return s.hue(port).Text(strconv.Itoa(port)).On(screen.Target{Node: port})
}

// label is name with a pointer before it if the node is selected.
func (s Scene) label(port int, between screen.Line) screen.Line {
	if port != s.Selected {
		return screen.Join(screen.Space(1), between, s.name(port))
	}
	style := s.hue(port)
	style.Bold, style.Reverse = true, true
	return screen.Join(accent.Text("▸"), between, style.Text(strconv.Itoa(port)))
}

var numbers = regexp.MustCompile(`[0-9]+`)

// prose returns a sentence with each node in its colour.
func (s Scene) prose(style screen.Style, text string) (line screen.Line) {
	done := 0
	for _, at := range numbers.FindAllStringIndex(text, -1) {
		port, _ := strconv.Atoi(text[at[0]:at[1]])
		if _, isNode := s.Cluster.Member(port); isNode {
			hue := s.hue(port)
			hue.Bold = style.Bold
			line = append(line, screen.Join(style.Text(text[done:at[0]]), hue.Text(text[at[0]:at[1]]))...)
			done = at[1]
		}
	}
	return screen.Join(line, style.Text(text[done:]))
}
