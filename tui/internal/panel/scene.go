// Package panel draws the parts that several views show, such as the table of
// nodes and the story. Each is a pure function of a [Scene] and a size.
package panel

import (
	"regexp"
	"strconv"
	"time"

	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// Scene is one moment of a sandbox, and the node that the user has in hand.
type Scene struct {
	*model.World
	Zone *time.Location
	// Selected is the port of the node that keys act on.
	Selected int
	// Past says that the world is not the present, so that nothing can be asked or done.
	Past bool
}

// Hue returns the colour that a node has wherever it appears.
func (s Scene) Hue(port int) screen.Style {
	if len(s.Cluster.Nodes) == 0 {
		return ink.Plain
	}
	return screen.Style{Color: screen.Identity(port - s.Cluster.Nodes[0].Port)}
}

// Name returns a node's port, which a click selects.
func (s Scene) Name(port int) screen.Line {
	return s.Hue(port).Text(strconv.Itoa(port)).On(screen.Target{Node: port})
}

// Label is Name with a pointer before it if the node is selected.
func (s Scene) Label(port int, between screen.Line) screen.Line {
	if port != s.Selected {
		return screen.Join(screen.Space(1), between, s.Name(port))
	}
	style := s.Hue(port)
	style.Bold, style.Reverse = true, true
	return screen.Join(ink.Accent.Text("▸"), between, style.Text(strconv.Itoa(port)))
}

var numbers = regexp.MustCompile(`[0-9]+`)

// Prose returns a sentence with each node in its colour.
func (s Scene) Prose(style screen.Style, text string) (line screen.Line) {
	done := 0
	for _, at := range numbers.FindAllStringIndex(text, -1) {
		port, _ := strconv.Atoi(text[at[0]:at[1]])
		if _, isNode := s.Cluster.Member(port); isNode {
			hue := s.Hue(port)
			hue.Bold = style.Bold
			line = append(line, screen.Join(style.Text(text[done:at[0]]), hue.Text(text[at[0]:at[1]]))...)
			done = at[1]
		}
	}
	return screen.Join(line, style.Text(text[done:]))
}
