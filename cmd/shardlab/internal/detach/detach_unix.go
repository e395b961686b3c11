//go:build unix

package detach

import (
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
)

// prepare puts the child out of reach of the terminal's signals.
func prepare(child *exec.Cmd) {
	child.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	// Each time that Linux grows the descriptor table of a process with threads, it
	// stalls for tens of milliseconds. Empty places grow it before there are any.
	var limit unix.Rlimit
	if runtime.GOOS == "linux" && unix.Getrlimit(unix.RLIMIT_NOFILE, &limit) == nil && limit.Cur >= 1024 {
		child.ExtraFiles = make([]*os.File, 128)
	}
}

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
