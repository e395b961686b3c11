//go:build unix

package child

import (
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

var relayed = []os.Signal{syscall.SIGINT, syscall.SIGQUIT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGUSR1, syscall.SIGUSR2}

// apart keeps a process from the signals that this one's terminal or group gets.
func apart() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }

// sharedWithChild reports whether a signal is likely to have come from the
// keyboard, which sends it to the whole foreground group. Many programs take a
// second Ctrl-C as an order to skip their clean-up.
func sharedWithChild(s os.Signal) bool {
	if s != syscall.SIGINT && s != syscall.SIGQUIT {
		return false
	}
	tty, err := os.Open("/dev/tty")
	if err != nil {
		return false
	}
	defer tty.Close()
	foreground, err := unix.IoctlGetInt(int(tty.Fd()), unix.TIOCGPGRP)
	own, _ := unix.Getpgid(0)
	return err == nil && foreground == own
}

// ownGroup has a program lead a group of its own, which the terminal does not signal.
func ownGroup() *syscall.SysProcAttr { return apart() }

func interruptGroup(leader int) error { return syscall.Kill(-leader, syscall.SIGINT) }

func killGroup(leader int) { _ = syscall.Kill(-leader, syscall.SIGKILL) }
