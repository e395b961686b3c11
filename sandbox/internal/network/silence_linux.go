package network

import (
	"cmp"
	"fmt"
	"math"
	"net"
	"net/netip"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// CheckNoConnect returns why this system cannot leave an attempt to connect unanswered, or nil.
func CheckNoConnect() error {
	probe, err := listenTCP(netip.AddrPortFrom(loopback4, 0))
	if err == nil {
		defer probe.Close()
		err = setDeaf(probe, probe.Addr(), true)
	}
	if err != nil {
		return fmt.Errorf("this system cannot leave an attempt to connect unanswered: %w", err)
	}
	return nil
}

func (s *heldSocket) ignoreDials(ignore bool) error { return setDeaf(s.tcp, s.tcp.Addr(), ignore) }

// setDeaf has the kernel drop a socket's packets, by asking for a TTL of 255 where
// clients send 64 or 128. A socket filter would do too, but newer kernels want a privilege for that.
func setDeaf(socket syscall.Conn, local net.Addr, deaf bool) error {
	level, option, leastTTL := unix.IPPROTO_IP, unix.IP_MINTTL, 0
	if addrPort(local).Addr().Is6() {
		level, option = unix.IPPROTO_IPV6, unix.IPV6_MINHOPCOUNT
	}
	if deaf {
		leastTTL = math.MaxUint8
	}
	raw, err := socket.SyscallConn()
	if err != nil {
		return err
	}
	var setErr error
	err = raw.Control(func(fd uintptr) { setErr = unix.SetsockoptInt(int(fd), level, option, leastTTL) })
	return cmp.Or(err, os.NewSyscallError("setsockopt", setErr))
}
