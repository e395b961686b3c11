package detach

import (
	"os/exec"
	"syscall"

	"golang.org/x/sys/windows"
)

// prepare gives the child no console, so that closing this one does not end it.
func prepare(child *exec.Cmd) {
	child.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.DETACHED_PROCESS | windows.CREATE_NEW_PROCESS_GROUP}
}

// A write to a closed pipe is already no more than an error.
func surviveParent() {}

// The child inherits only its three standard handles.
func closeInherited() {}
