//go:build !linux

package network

import (
	"net"
	"net/netip"
	"syscall"
)

// heldSocket listens from the moment that it is bound, which claims the port.
// These systems have no portable way to keep a port and refuse connections, so
// it lets go of the port while its node is down.
type heldSocket struct {
	addr netip.AddrPort
	tcp  *net.TCPListener // nil while refusing
}

func (s *heldSocket) bind(addr netip.AddrPort) error {
	s.addr = addr
	_, err := s.listen()
	return err
}

func (s *heldSocket) listen() (_ *net.TCPListener, err error) {
	if s.tcp == nil {
		s.tcp, err = listenTCP(s.addr)
	}
	return s.tcp, err
}

func (s *heldSocket) refuse() error {
	s.close()
	return nil
}

func (s *heldSocket) close() {
	if s.tcp != nil {
		s.tcp.Close()
		s.tcp = nil
	}
}

// On these systems outgoing connections take their ports from above the default bus ports.
func leavePortFree(string, string, syscall.RawConn) error { return nil }
