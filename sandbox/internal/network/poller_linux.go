package network

import (
	"io"
	"os"
	"sync"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// poller takes TCP connections over from Go's own poller, so that they can park.
// That one serves only goroutines, and each of those learns that its socket is
// empty by one more read.
type poller struct {
	mu      sync.Mutex // is taken after a link's lock
	epoll   *epoll     // nil until it is needed
	crew    *crew
	watched map[int32]*conn
	closed  bool
}

// polled is what the poller knows of a socket. The link's lock guards it.
type polled struct {
	// taken says that the TCPConn is closed, and fd is the socket now.
	taken bool
	fd    int32
	// readable is set by each arrival, and cleared by a read that takes it all.
	// No arrival follows a hang-up, so after one it stays set.
	readable, hungUp bool
}

// take reports whether it has taken over c's socket, on which nothing may be waiting.
func (p *poller) take(c *conn) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed || p.epoll == nil && p.start() != nil {
		return false
	}
	s, fd := c.socket, -1
	_ = s.raw.Control(func(old uintptr) { fd, _ = unix.FcntlInt(old, unix.F_DUPFD_CLOEXEC, 0) })
	if fd < 0 {
		return false
	}
	if p.epoll.add(fd) != nil {
		_ = unix.Close(fd)
		return false
	}
	_ = s.Close()
	s.taken, s.fd = true, int32(fd)
	p.watched[s.fd] = c
	return true
}

// release closes a socket that it has taken, with a reset if asked.
func (p *poller) release(s *socket, reset bool) {
	p.mu.Lock()
	if !p.closed {
		delete(p.watched, s.fd)
		// Closing would not be enough while a child that is being started has a copy.
		p.epoll.remove(int(s.fd))
	}
	p.mu.Unlock()
	if reset {
		_ = unix.SetsockoptLinger(int(s.fd), unix.SOL_SOCKET, unix.SO_LINGER, &unix.Linger{Onoff: 1})
	}
	_ = unix.Close(int(s.fd))
	s.fd = -1
}

func (p *poller) close() {
	p.mu.Lock()
	running := !p.closed && p.epoll != nil
	p.closed, p.watched = true, nil
	p.mu.Unlock()
	if running {
		p.epoll.close()
		p.crew.wait()
	}
}

func (p *poller) start() (err error) {
	if p.epoll, err = newEpoll(); err == nil {
		p.watched, p.crew = map[int32]*conn{}, startCrew(p.findTurns)
	}
	return err
}

func (p *poller) findTurns(turns []turn) (_ []turn, open bool) {
	events, open := p.epoll.wait()
	for _, e := range events {
		p.mu.Lock()
		c := p.watched[e.Fd]
		p.mu.Unlock()
		if c == nil {
			continue
		}
		if found := c.polled(e.Events); found != nil {
			turns = append(turns, found)
		}
	}
	return turns, open
}

// polled notes what epoll says of the socket, and may return its reader's turn.
func (c *conn) polled(events uint32) (found turn) {
	c.link.Lock()
	defer c.link.Unlock()
	if events != unix.EPOLLOUT {
		c.socket.readable = true
		c.socket.hungUp = c.socket.hungUp || events&^(unix.EPOLLIN|unix.EPOLLOUT) != 0
		if r := c.parked; r != nil {
			c.parked, found = nil, r.Borrow()
		}
	}
	c.flush()
	c.link.changed.Broadcast()
	return found
}

func (s *polled) drained() bool { return !s.readable }

// tryRead reads what the kernel has.
func (s *polled) tryRead(p []byte) (int, error) {
	n, err := s.transfer(unix.SYS_RECVFROM, p, 0)
	switch {
	case err == syscall.EAGAIN: //nolint:errorlint // a bare errno
		s.readable = false
		return 0, nil
	case err != nil:
		return 0, opError("read", os.NewSyscallError("read", err))
	case n == 0:
		return 0, io.EOF
	}
	s.readable = n == len(p) || s.hungUp
	return n, nil
}

// These calls never wait, so they do not tell Go's scheduler. Telling it keeps its
// monitor thread awake, which took a tenth of the CPU under load.

func (s *polled) writeNow(p []byte) (int, error) {
	return s.transfer(unix.SYS_SENDTO, p, unix.MSG_NOSIGNAL)
}

func (s *polled) transfer(call uintptr, p []byte, flags uintptr) (int, error) {
	n, _, errno := syscall.RawSyscall6(call, uintptr(s.fd), uintptr(unsafe.Pointer(unsafe.SliceData(p))), uintptr(len(p)), flags, 0, 0)
	if errno != 0 {
		return 0, errno
	}
	return int(n), nil
}
