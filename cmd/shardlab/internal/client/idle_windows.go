package client

import (
	"net"
	"os"
	"time"
)

// idle reports whether a connection is open and has nothing to read. Windows has no
// peek that does not block, so it reads for a moment.
func idle(conn *net.TCPConn) bool {
	_ = conn.SetReadDeadline(time.Now().Add(time.Millisecond))
	_, err := conn.Read(make([]byte, 1))
	_ = conn.SetReadDeadline(time.Time{})
	return os.IsTimeout(err)
}
