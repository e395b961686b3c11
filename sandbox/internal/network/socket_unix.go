//go:build unix

package network

import (
	"net"
	"os"
	"syscall"
)

const errAddrInUse = syscall.EADDRINUSE

// socket is a TCP connection that can also write without blocking.
type socket struct {
	*net.TCPConn
	raw syscall.RawConn
	polled

	// The state of a tryWrite is kept here so that it allocates nothing.
	attempt func(fd uintptr) bool
	data    []byte
	written int
	err     error
}

func newSocket(tcp *net.TCPConn) *socket {
	s := &socket{TCPConn: tcp}
	s.raw, _ = tcp.SyscallConn() // fails only for a nil connection
	s.attempt = func(fd uintptr) bool {
		s.written, s.err = syscall.Write(int(fd), s.data)
		return true
	}
	return s
}

// tryWrite writes what the kernel has room for. No other write may be under way.
func (s *socket) tryWrite(p []byte) (int, error) {
	var err error
	if s.taken {
		s.written, s.err = s.writeNow(p)
	} else {
		s.data = p
		err = s.raw.Write(s.attempt)
		s.data = nil
	}
	switch {
	case err != nil:
		return 0, err
	case s.err == nil:
		return s.written, nil
	case s.err == syscall.EAGAIN || s.err == syscall.EINTR: //nolint:errorlint // a bare errno
		return 0, nil
	}
	return 0, opError("write", os.NewSyscallError("write", s.err))
}
