package network

import (
	"cmp"
	"math"
	"net"
	"net/netip"
	"os"
	"syscall"
)

// heldSocket keeps a port bound whether or not it is listening. Linux refuses
// connections to a bound socket that does not listen, and gives its port to no
// other socket as long as SO_REUSEADDR is off.
type heldSocket struct{ tcp *net.TCPListener }

// bind listens for a moment, because that is the step at which two sockets with
// SO_REUSEADDR conflict.
func (s *heldSocket) bind(addr netip.AddrPort) (err error) {
	if s.tcp, err = listenTCP(addr); err != nil {
		return err
	}
	if err = s.refuse(); err != nil {
		s.close()
	}
	return err
}

func (s *heldSocket) listen() (*net.TCPListener, error) {
	return s.tcp, s.control("listen", func(fd int) error {
		// Without SO_REUSEADDR, the last run's connections would be in the way.
		// The kernel lowers the backlog to its own limit.
		return cmp.Or(setReuse(fd, 1), syscall.Listen(fd, math.MaxUint16))
	})
}

func (s *heldSocket) refuse() error {
	return s.control("shutdown", func(fd int) error {
		return cmp.Or(setReuse(fd, 0), syscall.Shutdown(fd, syscall.SHUT_RD))
	})
}

func (s *heldSocket) close() { s.tcp.Close() }

func (s *heldSocket) control(name string, call func(fd int) error) error {
	raw, err := s.tcp.SyscallConn()
	if err != nil {
		return err
	}
	var callErr error
	err = raw.Control(func(fd uintptr) { callErr = call(int(fd)) })
	return cmp.Or(err, os.NewSyscallError(name, callErr))
}

func setReuse(fd, on int) error {
	return syscall.SetsockoptInt(fd, syscall.SOL_SOCKET, syscall.SO_REUSEADDR, on)
}

// leavePortFree prepares an outgoing socket, whose port may be some sandbox's bus
// port. Without SO_REUSEADDR it would keep that from being bound, for a minute
// after it has closed too.
func leavePortFree(_, _ string, raw syscall.RawConn) error {
	return raw.Control(func(fd uintptr) { _ = setReuse(int(fd), 1) })
}
