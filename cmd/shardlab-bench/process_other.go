//go:build !linux

package main

import (
	"errors"
	"syscall"
)

func asDaemon() *syscall.SysProcAttr { return nil }

func usageOf(int) (usage, error) {
	return usage{}, errors.New("memory and CPU can be measured only on Linux")
}
