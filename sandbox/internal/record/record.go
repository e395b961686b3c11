// Package record is a sandbox's history: the journal of its events, the feeds
// of its frames and commands, and the recording that has the events, the frames
// and every node's state in one order.
//
// Nodes report to a witness, which posts items. The scribe turns those into
// entries, away from any node's turn. A recording bounds them, and has a file.
package record

import (
	"cmp"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/feed"
)

// journalCapacity is enough for the whole forming of a hundred nodes.
const journalCapacity = 20_000

// Frame is a bus frame that a node sent.
type Frame struct {
	// Time is protocol time.
	Time time.Time `json:"time"`
	node.Frame
	// Dropped reports whether the drop action lost it.
	Dropped bool `json:"dropped,omitempty"`
}

// Command is a command that a client sent to a node.
type Command struct {
	Time time.Time `json:"time"`
	Node int       `json:"node"`
	// Client is its name if it set one, or else its address.
	Client string `json:"client"`
	// Args have their passwords hidden.
	Args []string `json:"args"`
	// Slot is -1 for a command without keys.
	Slot int `json:"slot"`
	// Err is the redirect or error that it was answered with, if any.
	Err string `json:"error,omitempty"`
	// InScript marks a call that the client's script made.
	InScript bool `json:"in_script,omitempty"`
	// Dropped counts earlier commands that the reader was too slow for, and has not been told of yet.
	Dropped int `json:"dropped,omitempty"`
}

// History takes in what happens, and hands it to whoever watches. It is safe for concurrent use.
type History struct {
	Journal  *Journal
	Frames   feed.Feed[Frame]
	Commands feed.Feed[Command]
	// Changed fires whenever a survey might come out differently.
	Changed feed.Signal

	// Source is set before a node starts.
	Source Source

	now func() time.Time
	// size is the number of nodes, and beat counts the scribe's beats, from 1.
	size atomic.Int64
	beat atomic.Uint64
	// urgent has the scribe settle at once, and stirred in a moment.
	urgent, stirred chan struct{}
	scribe          scribe

	// mu is taken in nodes' turns, so nothing slow is done under it.
	mu        sync.Mutex
	places    uint64
	pending   []item
	witnesses map[int]*witness
}

// New returns an empty history that is stamped with protocol time.
func New(now func() time.Time) *History {
	h := &History{
		Journal: NewJournal(journalCapacity), now: now, urgent: make(chan struct{}, 1), stirred: make(chan struct{}, 1),
		scribe: scribe{nodes: map[int]sighting{}}, witnesses: map[int]*witness{},
	}
	h.beat.Store(1)
	h.Commands.Displace = func(oldest, newest Command) Command {
		newest.Dropped += oldest.Dropped + 1
		return newest
	}
	return h
}

// Action is something that was done to the sandbox.
type Action struct {
	// Line is its verb and arguments, as they could be typed again.
	Line []string
	// Node is the port of the one node that it concerns, if there is one.
	Node int
	// Slots are those that it moves.
	Slots []slot.Range
	// Text says it for people. It defaults to the line.
	Text string
}

// Act journals an action, once its arguments have been checked and before its effect.
func (h *History) Act(a Action) {
	h.Tell(event.Event{
		Kind: event.Action, Verb: a.Line[0], Args: a.Line[1:], Peer: a.Node, Slots: a.Slots,
		Text: cmp.Or(a.Text, strings.Join(a.Line, " ")),
	})
}

// Failed journals the failure of an action that nobody was waiting for.
func (h *History) Failed(verb string, err error) {
	h.Tell(event.Event{Kind: event.Action, Verb: verb, Rule: event.Failed, Text: fmt.Sprintf("%s failed: %v", verb, err)})
}

// Tell journals an event of the sandbox's own, at the present time.
func (h *History) Tell(e event.Event) {
	e.Time = h.now()
	h.Event(e)
}

// Event journals an event that has its time.
func (h *History) Event(e event.Event) {
	e.Time = e.Time.UTC()
	h.mu.Lock()
	e.Seq = h.Journal.Append(e)
	place := h.nextPlace()
	if w := h.witnesses[e.Node]; w != nil {
		w.decided(e.Time, place)
	}
	h.post(item{place: place, Entry: Entry{Time: e.Time, Event: &e}})
	h.mu.Unlock()
	h.Changed.Fire()
}

// Frame takes a frame that a node has sent.
func (h *History) Frame(f node.Frame, dropped bool) {
	if h.Frames.Watched() && !h.Concealed() {
		h.Frames.Publish(Frame{Time: h.now().UTC(), Frame: f, Dropped: dropped})
	}
}

// Command takes a command that the node with a port has answered.
func (h *History) Command(port int, c node.Command) {
	if h.Concealed() {
		return
	}
	h.Commands.Publish(Command{Time: time.Now().UTC(), Node: port, Client: c.Client, Args: c.Args, Slot: c.Slot, Err: c.Err, InScript: c.InScript})
}

// Close ends every watch.
func (h *History) Close() {
	h.Journal.Close()
	h.Frames.Close()
	h.Commands.Close()
}
