package sandbox

import (
	"context"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox/internal/logs"
	"github.com/shardlab/shardlab/sandbox/internal/record"
)

type (
	// Frame is a bus frame that a node sent.
	Frame = record.Frame
	// Command is a command that a client sent to a node.
	Command = record.Command
	// LogChunk is a piece of a node's log.
	LogChunk = logs.Chunk
)

// Events implements [Control]. It still works once the sandbox has stopped.
func (s *Sandbox) Events(_ context.Context, after uint64) ([]event.Event, error) {
	return s.lab.History.Journal.After(after), nil
}

// FollowEvents implements [Control].
func (s *Sandbox) FollowEvents(ctx context.Context, after uint64) (<-chan event.Event, error) {
	return s.lab.History.Journal.Follow(ctx, after), nil
}

// WaitEvent returns the first event of a kind since the last action, and waits
// for it if need be.
func (s *Sandbox) WaitEvent(ctx context.Context, kind event.Kind) (event.Event, error) {
	return s.lab.Operator.WaitEvent(ctx, nobody, kind)
}

// FollowFrames implements [Control].
func (s *Sandbox) FollowFrames(ctx context.Context) (<-chan Frame, error) {
	return s.lab.History.Frames.Watch(ctx), nil
}

// FollowCommands implements [Control].
func (s *Sandbox) FollowCommands(ctx context.Context) (<-chan Command, error) {
	return s.lab.History.Commands.Watch(ctx), nil
}

// Log implements [Control].
func (s *Sandbox) Log(_ context.Context, name string, offset int64) (LogChunk, error) {
	return s.lab.Log(name, offset)
}
