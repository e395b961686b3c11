package main

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// asDaemon gives a server a session of its own, as create-cluster and up -d do.
// Linux shares the CPU between sessions first.
func asDaemon() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }

func usageOf(pid int) (usage, error) {
	// This is clock_getcpuclockid. It counts nanoseconds, where /proc has only ticks.
	var own unix.Timespec
	clockErr := unix.ClockGettime(int32(^pid<<3|2), &own)
	children, childErr := childrenCPU(pid)
	memory, memoryErr := procSize(pid, "smaps_rollup", "Pss:")
	peak, peakErr := procSize(pid, "status", "VmHWM:")
	return usage{time.Duration(own.Nano()) + children, memory, peak}, errors.Join(clockErr, childErr, memoryErr, peakErr)
}

func childrenCPU(pid int) (time.Duration, error) {
	const tick = 10 * time.Millisecond
	const userField, systemField = 13, 14 // counted from after the name
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	if err != nil {
		return 0, err
	}
	fields := strings.Fields(string(stat[strings.LastIndexByte(string(stat), ')')+1:]))
	user, userErr := strconv.Atoi(fields[userField])
	system, systemErr := strconv.Atoi(fields[systemField])
	return time.Duration(user+system) * tick, errors.Join(userErr, systemErr)
}

func procSize(pid int, file, label string) (int64, error) {
	text, err := os.ReadFile(fmt.Sprintf("/proc/%d/%s", pid, file))
	if err != nil {
		return 0, err
	}
	_, value, _ := strings.Cut(string(text), "\n"+label)
	var kilobytes int64
	_, err = fmt.Sscan(value, &kilobytes)
	return kilobytes << 10, err
}
