package sandbox

import (
	"context"
	"fmt"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/logs"
)

// Events implements [Control]. It still works once the sandbox has stopped.
func (s *Sandbox) Events(_ context.Context, after uint64) ([]event.Event, error) {
	return s.journal.After(after), nil
}

// FollowEvents implements [Control].
func (s *Sandbox) FollowEvents(ctx context.Context, after uint64) (<-chan event.Event, error) {
	return s.journal.Follow(ctx, after), nil
}

// FollowFrames implements [Control].
func (s *Sandbox) FollowFrames(ctx context.Context) (<-chan Frame, error) {
	return s.frames.Watch(ctx), nil
}

// FollowCommands implements [Control].
func (s *Sandbox) FollowCommands(ctx context.Context) (<-chan Command, error) {
	return s.commands.Watch(ctx), nil
}

// Log implements [Control].
func (s *Sandbox) Log(_ context.Context, name string, offset int64) (LogChunk, error) {
	m, err := s.resolve(name)
	if err != nil {
		return LogChunk{}, err
	}
	var piece logs.Piece
	if m.memoryLog != nil {
		piece, err = m.memoryLog.Read(offset)
	} else {
		piece, err = logs.ReadFile(s.home.Path(home.FilesOf(m.port).Log), offset)
	}
	return LogChunk{Port: m.port, Text: string(piece.Text), Next: piece.Next}, err
}

// record journals an action on the node with a port, or on none if it is 0. An
// action calls it once its arguments have been checked, and before its effect.
func (s *Sandbox) record(port int, format string, args ...any) {
	s.journal.Append(event.Event{Time: s.clock.Now().UTC(), Kind: event.Action, Peer: port, Text: fmt.Sprintf(format, args...)})
	s.changed.Fire()
}

func (s *Sandbox) onEvent(e event.Event) {
	e.Time = e.Time.UTC()
	s.journal.Append(e)
	s.clock.EndStep()
	if b := s.breakpoint.Load(); b != nil {
		b.look()
	}
	s.changed.Fire()
}

func (s *Sandbox) onFrame(f node.Frame) bool {
	lost := s.loses(f)
	if s.frames.Watched() {
		s.frames.Publish(Frame{Time: s.clock.Now().UTC(), Frame: f, Dropped: lost})
	}
	return !lost
}

// updateTraces has the nodes trace their commands only while somebody watches.
func (s *Sandbox) updateTraces() {
	s.tracing.Lock()
	defer s.tracing.Unlock()
	for _, m := range s.allMembers() {
		p := m.process.Load()
		switch {
		case p.state() == Down:
		case !s.commands.Watched():
			p.node.Trace(nil)
		default:
			p.node.Trace(func(c node.Command) {
				s.commands.Publish(Command{Time: time.Now().UTC(), Node: m.port, Client: c.Client, Args: c.Args, Slot: c.Slot, Err: c.Err})
			})
		}
	}
}
