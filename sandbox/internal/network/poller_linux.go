package network

import (
	"io"
	"os"
	"sync"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// poller wakes parked TCP connections. Go's own poller serves only goroutines,
// and each of those learns that its socket is empty by one more read.
type poller struct {
	mu      sync.Mutex // is taken after a link's lock
	epoll   *os.File   // nil until it is needed
	fd      int
	watched map[int32]*conn
	closed  bool
	running sync.WaitGroup
}

// polled is what the poller knows of a socket. The link's lock guards it.
type polled struct {
	fd int32
	// readable is set by each arrival, and cleared by a read that takes it all.
	// No arrival follows a hang-up, so after one it stays set.
	readable, hungUp bool
}

// watch reports whether it will wake c from now on.
func (p *poller) watch(c *conn) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed || p.epoll == nil && p.start() != nil {
		return false
	}
	s := c.socket
	if s.raw.Control(func(fd uintptr) { s.fd = int32(fd) }) != nil {
		return false
	}
	interest := unix.EpollEvent{Events: unix.EPOLLIN | unix.EPOLLRDHUP | unix.EPOLLET, Fd: s.fd}
	if unix.EpollCtl(p.fd, unix.EPOLL_CTL_ADD, int(s.fd), &interest) != nil {
		return false
	}
	p.watched[s.fd] = c
	return true
}

// forget comes before the socket is closed, and so before its number is used again.
func (p *poller) forget(c *conn) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if fd := c.socket.fd; p.watched[fd] == c {
		delete(p.watched, fd)
		// Closing would not be enough while a child that is being started has a copy.
		_ = unix.EpollCtl(p.fd, unix.EPOLL_CTL_DEL, int(fd), nil)
	}
}

func (p *poller) close() {
	p.mu.Lock()
	epoll := p.epoll
	p.closed, p.epoll, p.watched = true, nil, nil
	p.mu.Unlock()
	if epoll != nil {
		_ = epoll.Close()
	}
	p.running.Wait()
}

func (p *poller) start() (err error) {
	if p.fd, err = unix.EpollCreate1(unix.EPOLL_CLOEXEC); err != nil {
		return err
	}
	// Go's poller takes on a descriptor that does not block, so no thread waits for ours.
	_ = unix.SetNonblock(p.fd, true)
	p.epoll, p.watched = os.NewFile(uintptr(p.fd), "epoll"), map[int32]*conn{}
	raw, _ := p.epoll.SyscallConn() // fails only for a nil file
	var events [128]unix.EpollEvent
	p.running.Go(func() {
		_ = raw.Read(func(fd uintptr) (done bool) {
			for n := len(events); n == len(events); p.wake(events[:n]) {
				n = readyNow(fd, events[:])
			}
			return false
		})
	})
	return nil
}

func (p *poller) wake(events []unix.EpollEvent) {
	for _, e := range events {
		p.mu.Lock()
		c := p.watched[e.Fd]
		p.mu.Unlock()
		if c == nil {
			continue
		}
		c.link.Lock()
		c.socket.readable = true
		c.socket.hungUp = c.socket.hungUp || e.Events&^unix.EPOLLIN != 0
		c.wake()
		c.link.Unlock()
	}
}

func (s *socket) drained() bool { return !s.readable }

// tryRead reads what the kernel has. The socket must be open, and watched.
func (s *socket) tryRead(p []byte) (int, error) {
	n, err := transferNow(unix.SYS_READ, uintptr(s.fd), p)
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

func writeNow(fd uintptr, p []byte) (int, error) { return transferNow(unix.SYS_WRITE, fd, p) }

func transferNow(call, fd uintptr, p []byte) (int, error) {
	n, _, errno := unix.RawSyscall(call, fd, uintptr(unsafe.Pointer(unsafe.SliceData(p))), uintptr(len(p)))
	if errno != 0 {
		return 0, errno
	}
	return int(n), nil
}

func readyNow(epoll uintptr, events []unix.EpollEvent) int {
	n, _, errno := unix.RawSyscall6(unix.SYS_EPOLL_PWAIT, epoll, uintptr(unsafe.Pointer(&events[0])), uintptr(len(events)), 0, 0, 0)
	if errno != 0 {
		return 0 // With no timeout, not even a signal can make it fail.
	}
	return int(n)
}
