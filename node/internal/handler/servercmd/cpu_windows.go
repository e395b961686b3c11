package servercmd

import (
	"time"

	"golang.org/x/sys/windows"
)

// cpuTime is that of the whole process, which all nodes share.
func cpuTime() (system, user time.Duration) {
	var created, exited, inKernel, inUser windows.Filetime
	_ = windows.GetProcessTimes(windows.CurrentProcess(), &created, &exited, &inKernel, &inUser) // fails only on a bad handle
	span := func(t windows.Filetime) time.Duration {
		return time.Duration(int64(t.HighDateTime)<<32|int64(t.LowDateTime)) * 100
	}
	return span(inKernel), span(inUser)
}
