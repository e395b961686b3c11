package child

import (
	"os"
	"os/exec"
	"strconv"
	"syscall"

	"golang.org/x/sys/windows"
)

var relayed = []os.Signal{os.Interrupt, syscall.SIGTERM}

// A console sends its events to every process that is attached to it.
func sharedWithChild(os.Signal) bool { return true }

// apart gives a process no console, so that closing this one does not end it.
func apart() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: windows.DETACHED_PROCESS | windows.CREATE_NEW_PROCESS_GROUP}
}

// killFamily kills a program and its descendants.
func killFamily(pid int, _ workspaceID) {
	if pid != programUnknown {
		_ = exec.Command("taskkill", "/F", "/T", "/PID", strconv.Itoa(pid)).Run()
	}
}

// ownGroup has a program lead a group of its own, which Ctrl-C does not reach.
func ownGroup() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP}
}

// interruptGroup kills, as a family can be found only while its head lives.
func interruptGroup(leader int) error {
	killFamily(leader, "")
	return nil
}

func killGroup(int) {}
