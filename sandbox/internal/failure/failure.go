// Package failure has the errors that several parts of a sandbox return.
package failure

import (
	"errors"
	"fmt"
)

// Package sandbox exports these two, and describes them.
var (
	ErrNotRunning = errors.New("no sandbox is running")
	ErrRunning    = errors.New("a sandbox is already running")
)

// The states in which some verbs will not begin.
var (
	ErrUnformed    = errors.New("the cluster is not formed; create forms it")
	ErrClockPaused = errors.New("the clock is paused, so the bus is silent: run clock resume first")
)

// UsageError means that an action or an option was written wrongly, whatever
// the state of the cluster. Nothing was done.
type UsageError struct {
	Message string
}

// Error implements error.
func (e *UsageError) Error() string { return e.Message }

// Usagef returns a UsageError.
func Usagef(format string, args ...any) error {
	return &UsageError{Message: fmt.Sprintf(format, args...)}
}

// Reworded returns an error that has its own words, and is kind to errors.Is.
func Reworded(kind error, message string) error { return reworded{message, kind} }

type reworded struct {
	message string
	kind    error
}

func (e reworded) Error() string { return e.message }
func (e reworded) Unwrap() error { return e.kind }

// Lasting marks a state of the cluster that waiting does not mend. A survey can
// catch such a state in passing, so a wait looks again before it gives up.
func Lasting(format string, args ...any) error { return lasting{fmt.Errorf(format, args...)} }

// IsLasting reports whether an error wraps one from Lasting.
func IsLasting(err error) bool { return errors.As(err, new(lasting)) }

type lasting struct{ error }

func (e lasting) Unwrap() error { return e.error }

// Slow marks a state that the nodes are working their way out of, with no sign
// of how far they have come.
func Slow(format string, args ...any) error { return slow{fmt.Errorf(format, args...)} }

// IsSlow reports whether an error wraps one from Slow.
func IsSlow(err error) bool { return errors.As(err, new(slow)) }

type slow struct{ error }
