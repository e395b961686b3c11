//go:build !linux

package network

// poller watches nothing on this system, so each TCP connection has a goroutine.
type poller struct{}

type polled struct{}

func (*poller) watch(*conn) bool { return false }
func (*poller) forget(*conn)     {}
func (*poller) close()           {}

func (*polled) drained() bool               { return false }
func (*polled) tryRead([]byte) (int, error) { return 0, nil }
