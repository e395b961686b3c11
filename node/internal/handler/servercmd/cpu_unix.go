//go:build unix

package servercmd

import (
	"syscall"
	"time"
)

// cpuTime is that of the whole process, which all nodes share.
func cpuTime() (system, user time.Duration) {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // fails only on bad arguments
	return time.Duration(usage.Stime.Nano()), time.Duration(usage.Utime.Nano())
}
