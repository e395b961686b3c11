//go:build !linux

package network

import "errors"

// poller takes no socket on this system, so each TCP connection has a goroutine.
type poller struct{}

type polled struct{ taken bool }

func (*poller) take(*conn) bool       { return false }
func (*poller) release(*socket, bool) {}
func (*poller) close()                {}

func (*polled) drained() bool                { return false }
func (*polled) tryRead([]byte) (int, error)  { return 0, errors.ErrUnsupported }
func (*polled) writeNow([]byte) (int, error) { return 0, errors.ErrUnsupported }
