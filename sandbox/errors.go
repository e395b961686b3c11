package sandbox

import (
	"errors"
	"fmt"
)

var (
	// ErrNotRunning means that no sandbox runs in a directory, or that the one
	// in use has stopped.
	ErrNotRunning = errors.New("no sandbox is running")
	// ErrRunning means that a directory is in use by a running sandbox.
	ErrRunning = errors.New("a sandbox is already running")
)

// UsageError means that an action or an option was written wrongly, whatever
// the state of the cluster. Nothing was done.
type UsageError struct {
	Message string
}

// Error implements error.
func (e *UsageError) Error() string { return e.Message }

func usageErrorf(format string, args ...any) error {
	return &UsageError{Message: fmt.Sprintf(format, args...)}
}

// kindOfError has its own words, and is its kind to errors.Is.
type kindOfError struct {
	message string
	kind    error
}

func (e kindOfError) Error() string { return e.message }
func (e kindOfError) Unwrap() error { return e.kind }
