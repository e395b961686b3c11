//go:build unix

package client

import (
	"errors"
	"net"
	"syscall"
)

// idle reports whether a connection is open and has nothing to read. A read with
// a short deadline would not do: on a busy machine that passes before the read is tried.
func idle(conn *net.TCPConn) bool {
	raw, err := conn.SyscallConn()
	if err == nil {
		_ = raw.Control(func(fd uintptr) { _, _, err = syscall.Recvfrom(int(fd), make([]byte, 1), syscall.MSG_PEEK) })
	}
	return errors.Is(err, syscall.EAGAIN)
}
