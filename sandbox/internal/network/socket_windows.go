package network

import (
	"net"

	"golang.org/x/sys/windows"
)

const errAddrInUse = windows.WSAEADDRINUSE

// socket is a TCP connection.
type socket struct {
	*net.TCPConn
	polled
}

func newSocket(tcp *net.TCPConn) *socket { return &socket{TCPConn: tcp} }

// tryWrite writes nothing, as any write to an overlapped socket may block.
func (*socket) tryWrite([]byte) (int, error) { return 0, nil }
