package network

import (
	"os"
	"runtime"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// epoll is a set of sockets that one goroutine at a time waits for.
//
// It waits in Go's poller, and so holds no thread. But that one would wake a thread at
// every arrival, even while the goroutine is busy and will see it unasked. So a second
// set lies between the two as a gate, which is shut for as long as there is work.
type epoll struct {
	fd, gateFD int
	gate       *os.File
	await      func(func(uintptr) bool) error
	look       func(uintptr) bool

	room  [128]unix.EpollEvent
	ready int
	// busySince is when the gate was shut, or the goroutine last gave way. It is zero while the gate is open.
	busySince time.Time
	// waited says that the last look found nothing.
	waited bool
}

func newEpoll() (e *epoll, err error) {
	e = &epoll{}
	if e.fd, err = unix.EpollCreate1(unix.EPOLL_CLOEXEC); err != nil {
		return nil, err
	}
	if e.gateFD, err = unix.EpollCreate1(unix.EPOLL_CLOEXEC); err != nil {
		_ = unix.Close(e.fd)
		return nil, err
	}
	_ = unix.SetNonblock(e.gateFD, true) // which has Go's poller take it on
	e.gate = os.NewFile(uintptr(e.gateFD), "epoll")
	if err := unix.EpollCtl(e.gateFD, unix.EPOLL_CTL_ADD, e.fd, &unix.EpollEvent{Events: unix.EPOLLIN}); err != nil {
		e.close()
		return nil, err
	}
	raw, _ := e.gate.SyscallConn() // fails only for a nil file
	e.await, e.look = raw.Read, e.lookNow
	return e, nil
}

func (e *epoll) add(fd int) error {
	interest := unix.EpollEvent{Events: unix.EPOLLIN | unix.EPOLLOUT | unix.EPOLLRDHUP | unix.EPOLLET, Fd: int32(fd)}
	return unix.EpollCtl(e.fd, unix.EPOLL_CTL_ADD, fd, &interest)
}

func (e *epoll) remove(fd int) { _ = unix.EpollCtl(e.fd, unix.EPOLL_CTL_DEL, fd, nil) }

func (e *epoll) close() {
	_ = e.gate.Close() // which waits for a look in progress
	_ = unix.Close(e.fd)
}

// wait returns what has happened to some sockets, or false once the set is closed.
func (e *epoll) wait() (events []unix.EpollEvent, open bool) {
	// Timers, listeners and other goroutines would otherwise wait until Go steps in, after 10 ms.
	const longestRun = 2 * time.Millisecond
	if !e.busySince.IsZero() && time.Since(e.busySince) > longestRun {
		runtime.Gosched()
		e.busySince = time.Now()
	}
	if e.await(e.look) != nil {
		return nil, false
	}
	return e.room[:e.ready], true
}

func (e *epoll) lookNow(uintptr) (found bool) {
	n, _, errno := syscall.RawSyscall6(unix.SYS_EPOLL_PWAIT, uintptr(e.fd), uintptr(unsafe.Pointer(&e.room[0])), uintptr(len(e.room)), 0, 0, 0)
	if errno != 0 {
		n = 0 // With no timeout, not even a signal can make it fail.
	}
	switch shut := !e.busySince.IsZero(); {
	case n == 0 && shut:
		e.busySince = time.Time{}
		e.setGate(unix.EPOLLIN)
	case n > 0 && !shut && !e.waited:
		e.busySince = time.Now()
		e.setGate(0)
	}
	e.ready, e.waited = int(n), n == 0
	return n > 0
}

func (e *epoll) setGate(passes uint32) {
	_ = unix.EpollCtl(e.gateFD, unix.EPOLL_CTL_MOD, e.fd, &unix.EpollEvent{Events: passes})
}
