//go:build unix

package detach

import (
	"os"
	"os/signal"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
)

// ownSession puts the child out of reach of the terminal's signals.
func ownSession() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }

// surviveParent makes a write to the parent's closed pipe an error, where Go
// would end the process.
func surviveParent() { signal.Ignore(syscall.SIGPIPE) }

// closeInherited lets go of the descriptors that came from the parent's own
// caller, which may be waiting for the end of a pipe among them. Go opens every
// descriptor close-on-exec, so they are those without that flag.
func closeInherited() {
	entries, _ := os.ReadDir("/dev/fd")
	for _, entry := range entries {
		fd, err := strconv.Atoi(entry.Name())
		if err != nil || fd <= syscall.Stderr {
			continue
		}
		// Where Go cannot set the flag as it opens, it holds this lock in between.
		syscall.ForkLock.Lock()
		if flags, err := unix.FcntlInt(uintptr(fd), unix.F_GETFD, 0); err == nil && flags&unix.FD_CLOEXEC == 0 {
			_ = unix.Close(fd)
		}
		syscall.ForkLock.Unlock()
	}
}
