// Package playbook is the preset format: it reads a file, finds every mistake
// that can be found without a cluster, and fills in a run's names.
// docs/presets.md describes the format for those who write it.
package playbook

import (
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox"
)

// Version is the newest version of the format. Every earlier one must still be read.
const Version = 2

// Playbook is a preset's file.
type Playbook struct {
	Title string
	// As is the version of the server, or empty.
	As string
	// Shape has an option for each key of the shape that the file gives.
	Shape      []sandbox.Option
	Directives []Directive
	Steps      []Step
}

// Directive is a line of valkey.conf, for every node.
type Directive struct{ Name, Value string }

// Step is one thing to do, with what any step may add to that.
type Step struct {
	Line int
	Do   Deed
	// Quiet keeps the step out of the story.
	Quiet bool
	// Hidden keeps it off every screen, until the next task is solved.
	Hidden bool
	// View and Select, unless they are empty, say where to look.
	View   string
	Select Template
	// Timeout is protocol time for a wait, and real time for an action or a
	// command. Zero leaves it to the player.
	Timeout time.Duration
	// Speed multiplies the clock's speed during the step, unless it is 0.
	Speed float64
}

// Deed is one of the types that follow, or an [Ask], a [Judge] or a [Task].
type Deed interface{ deed() }

// Say narrates.
type Say struct{ Text Template }

// Run runs one of the sandbox's actions.
type Run struct {
	Args []Template
	// Expect is a pattern for the output, or empty.
	Expect Template
}

// Send sends a command to a node.
type Send struct {
	Args []Template
	To   Template
	// Expect is a pattern for the reply. Without one, any but an error will do.
	Expect Template
	// As names the reply, unless it is empty.
	As string
	// Lines is a pattern for the lines of the reply that count, or empty for all.
	Lines Template
	// Client names a connection of its own, unless it is empty.
	Client string
}

// Receive waits for what a node sends a Client unasked. Expect and As are as in [Send].
type Receive struct {
	Client string
	Expect Template
	As     string
}

// WaitEvent lets time run until an event. Its other fields narrow which, unless they are empty.
type WaitEvent struct {
	Kind       event.Kind
	Node, Peer Template
	Rule       event.Rule
	// As names the event, unless it is empty.
	As string
}

// WaitUntil lets time run until a condition holds.
type WaitUntil struct{ Condition Condition }

// WaitReady lets time run until the cluster is ready.
type WaitReady struct{}

// Sleep lets some protocol time pass.
type Sleep struct{ For time.Duration }

// Check ends the play unless a condition holds.
type Check struct {
	Condition Condition
	// Means says it in words, unless it is empty.
	Means Template
}

// Let gives nodes names, in order.
type Let struct{ Bindings []Binding }

// Binding is a name for the node that Node stands for at that moment.
type Binding struct {
	Name string
	Node Template
}

func (Say) deed()       {}
func (Run) deed()       {}
func (Send) deed()      {}
func (Receive) deed()   {}
func (WaitEvent) deed() {}
func (WaitUntil) deed() {}
func (WaitReady) deed() {}
func (Sleep) deed()     {}
func (Check) deed()     {}
func (Let) deed()       {}
