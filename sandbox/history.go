package sandbox

import (
	"context"

	"github.com/shardlab/shardlab/sandbox/internal/record"
)

type (
	// Recording is a sandbox's history: its Entries, in order. WriteFile saves it
	// without passwords or values, for shardlab replay.
	Recording = record.Recording
	// Entry is an event, a bus frame or a [Change] in a [Recording].
	Entry = record.Entry
	// Change is how a [Moment] differs from the one before.
	Change = record.Change
	// ViewChange is one node's part in a [Change] of beliefs.
	ViewChange = record.ViewChange
	// Moment is every node's state and beliefs. Apply takes it through a recording's changes.
	Moment = record.Moment
)

// History implements [Control]. It still works once the sandbox has stopped.
func (s *Sandbox) History(_ context.Context, after uint64) (*Recording, error) {
	return s.lab.History.Read(after, s.lab.Err() == nil), nil
}

// History implements [Control].
func (r *Remote) History(ctx context.Context, after uint64) (*Recording, error) {
	return r.client.History(ctx, after)
}

// ReadRecording reads a file that [Recording.WriteFile] wrote, in this release or an earlier one.
func ReadRecording(path string) (*Recording, error) { return record.ReadFile(path) }

// CheckRecordingPath returns why [Recording.WriteFile] would refuse a path, or nil.
func CheckRecordingPath(path string) error { return record.CheckTarget(path) }
