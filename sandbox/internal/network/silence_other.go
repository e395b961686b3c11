//go:build !linux

package network

import (
	"errors"
	"net"
	"syscall"
)

// CheckNoConnect returns why this system cannot leave an attempt to connect unanswered.
func CheckNoConnect() error {
	return errors.New("only on Linux can a sandbox leave an attempt to connect unanswered")
}

func (*heldSocket) ignoreDials(bool) error { return CheckNoConnect() }

func setDeaf(syscall.Conn, net.Addr, bool) error { return CheckNoConnect() }
