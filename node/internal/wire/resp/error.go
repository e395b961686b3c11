// Package resp reads and writes the client protocol, RESP2 and RESP3.
package resp

import (
	"errors"
	"fmt"
	"strings"
)

// Error is an error reply. Its first word is the code that clients match.
type Error string

func (e Error) Error() string { return string(e) }

// Code returns the error's first word, such as ERR or MOVED.
func (e Error) Code() string {
	code, _, _ := strings.Cut(string(e), " ")
	return code
}

// Errorf formats an error reply. The format starts with the code. Line endings
// that an argument leaves at the end are dropped.
func Errorf(format string, args ...any) Error {
	return Error(strings.TrimRight(fmt.Sprintf(format, args...), "\r\n"))
}

// AsError returns the reply for any error. One that is not yet a reply gets the code ERR.
func AsError(err error) Error {
	if reply, ok := errors.AsType[Error](err); ok {
		return reply
	}
	return Error("ERR " + err.Error())
}

// The errors that many commands share.
const (
	ErrSyntax     Error = "ERR syntax error"
	ErrWrongType  Error = "WRONGTYPE Operation against a key holding the wrong kind of value"
	ErrNotInteger Error = "ERR value is not an integer or out of range"
	ErrNotFloat   Error = "ERR value is not a valid float"
	ErrNegative   Error = "ERR value is out of range, must be positive"
	ErrNoSuchKey  Error = "ERR no such key"
)
