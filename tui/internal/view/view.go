// Package view has the screens that the number keys choose. Each is one file,
// with its state, its keys and its drawing, and one row of the registry.
//
// A view is handed the moment that it draws, and keeps nothing of it. Its state
// is only where the user is, held as sequence numbers and ports, so the same
// view can draw the present or any moment of the past.
package view

import (
	"context"
	"slices"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/panel"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// View is one of the screens. It embeds [basic], and has methods for what it does differently.
type View interface {
	// Draw changes nothing.
	Draw(s panel.Scene, size screen.Size) screen.Block
	// Needs says what to fetch for it, beyond the history.
	Needs(s panel.Scene) model.Focus
	// Nodes returns the ports in the order in which the selection goes through them.
	Nodes(s panel.Scene) []int

	// Keys returns its keys in the order of the footer.
	Keys() []Binding
	// Move goes down, or up, in whatever it lists.
	Move(by int)
	// Back undoes one thing, and reports whether there was any.
	Back() bool
	// Click is told of every click, in any view, on something other than a node or a key.
	Click(target screen.Target)
	// OnShow is called as it comes into sight, and OnSelect when a node is then selected.
	OnShow()
	OnSelect()
}

// Page is a text that covers the view until it is closed. The host scrolls it.
type Page interface {
	Text(s panel.Scene, width int) screen.Block
	Keys() []Binding
}

// Host is the program around the views.
type Host interface {
	// Scene returns the moment that is on the screen, and Room the size at which a view draws it.
	Scene() panel.Scene
	Room() screen.Size
	// CanAct reports whether there is a sandbox to act on.
	CanAct() bool

	Show(name string)
	Open(page Page)
	MoveSelection(by int)
	// Ask opens the prompt.
	Ask(q Question)
	// Go does work in the background, where ctrl+c can end it, and then calls what that returns.
	Go(work func(ctx context.Context, control sandbox.Control) (then func()))
	// Travel goes back in time by some of the steps that are wanted, or on, as far as the present.
	Travel(by int, wanted func(*model.Step) bool)
}

// Question is a use of the prompt. Its functions may be nil, except Label.
type Question struct {
	// Topic names its history.
	Topic string
	Label func() string
	// Text is what the line starts with, and Hint says what can be typed.
	Text, Hint string
	Keys       []Key
	// Bindings are keys that work while it is open.
	Bindings func() []Binding
	// Repeats keeps the prompt open after an answer.
	Repeats bool

	// Edited is told the line as it changes, and an empty one if it is abandoned.
	Edited func(line string)
	// Tab is given 1, or with shift -1.
	Tab func(direction int)
	// Answered is given each line that is entered, unless it is empty.
	Answered func(line string)
}

// basic is a view whose list is of nodes, and that has no state but its search.
type basic struct {
	host   Host
	search Search
}

func (*basic) Needs(panel.Scene) model.Focus { return model.Focus{} }
func (b *basic) Move(by int)                 { b.host.MoveSelection(by) }
func (b *basic) Back() bool                  { return b.search.Clear() }
func (*basic) Click(screen.Target)           {}
func (*basic) OnShow()                       {}
func (*basic) OnSelect()                     {}

func (*basic) Nodes(s panel.Scene) []int {
	return slices.Sorted(slices.Values(portsOf(s.Cluster.Members)))
}

func portsOf(members []model.Member) []int {
	ports := make([]int, len(members))
	for i, m := range members {
		ports[i] = m.Port
	}
	return ports
}

// Step moves an index within a list that is not empty.
func Step(index, by, length int) int { return min(max(index+by, 0), length-1) }
