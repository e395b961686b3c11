package sandbox

import "github.com/shardlab/shardlab/sandbox/internal/failure"

var (
	// ErrNotRunning means that no sandbox runs in a directory, or that the one
	// in use has stopped.
	ErrNotRunning = failure.ErrNotRunning
	// ErrRunning means that a directory is in use by a running sandbox.
	ErrRunning = failure.ErrRunning
)

// UsageError means that an action or an option was written wrongly, whatever
// the state of the cluster. Nothing was done. Its Message says what is wrong.
type UsageError = failure.UsageError
