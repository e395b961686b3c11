package sandbox

import (
	"context"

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
	// FollowCommands delivers clients' commands as they are answered, and their
	// scripts' calls. A reader that falls far behind misses some, which a later
	// command's Dropped counts.
	FollowCommands(ctx context.Context) (<-chan Command, error)

	// History returns the entries of the sandbox's history whose Seq is greater
	// than after, ending with the present. If the oldest of them have been
	// forgotten, the first is a whole [Change].
	History(ctx context.Context, after uint64) (*Recording, error)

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
