package sandbox

import (
	"context"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
)

// Control is a running sandbox, in this process ([Sandbox]) or in another
// ([Remote]). Later releases may add methods.
//
// A name is a node's, in any of the forms that the package's documentation lists.
//
// The Follow methods are subscribed by the time they return. Their channels
// close when the context ends or the sandbox goes away.
type Control interface {
	Status(ctx context.Context) (Status, error)
	Access(ctx context.Context) (Access, error)
	// Views returns what each node that is not down believes, by port.
	Views(ctx context.Context) (map[int][]node.Belief, error)

	// Events returns the journal's events whose Seq is greater than after.
	// The journal is bounded, so the oldest may be gone.
	Events(ctx context.Context, after uint64) ([]event.Event, error)
	// FollowEvents delivers the same, and then each new event.
	FollowEvents(ctx context.Context, after uint64) (<-chan event.Event, error)
	// FollowFrames delivers bus frames as they are sent. A reader that falls
	// far behind misses some.
	FollowFrames(ctx context.Context) (<-chan Frame, error)
	// FollowCommands delivers clients' commands as they are answered. A reader
	// that falls far behind misses some.
	FollowCommands(ctx context.Context) (<-chan Command, error)

	// Run runs one of [Actions], such as {"kill", "key:foo"}. It calls report,
	// which may be nil, with what the action has to say, and never after it
	// has returned. Wrong usage is a [*UsageError].
	Run(ctx context.Context, args []string, report func(Report)) error
	// Do sends a command to a node, past any fault. Calls that do not overlap
	// share a connection, so ASKING, READONLY, MULTI and WAIT work. An error
	// reply, such as MOVED, is a Reply and not an error.
	Do(ctx context.Context, name string, args ...string) (node.Reply, error)
	// Log returns a node's log from an offset on, up to a megabyte of it. A
	// negative offset counts from the end, and starts at a whole line.
	Log(ctx context.Context, name string, offset int64) (LogChunk, error)

	// Stop shuts every node down cleanly, keeps their data, and returns once
	// the ports and the directory are free. It is safe to call twice.
	Stop(ctx context.Context) error
}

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
}

// Report is something that a running action has to say.
type Report struct {
	// Text is one line, without its newline.
	Text string `json:"text"`
	// Progress marks a line that the next report replaces. Other lines are
	// the action's output.
	Progress bool `json:"progress,omitempty"`
	// Waiting marks progress that says what the action is waiting for. It is
	// repeated for as long as the wait lasts.
	Waiting bool `json:"waiting,omitempty"`
	// Done and Total measure progress. Total is 0 if it is not known.
	Done  int `json:"done,omitempty"`
	Total int `json:"total,omitempty"`
}

// LogChunk is a piece of a node's log.
type LogChunk struct {
	Port int    `json:"port"`
	Text string `json:"text"`
	// Next is the offset at which to go on reading.
	Next int64 `json:"next"`
}
