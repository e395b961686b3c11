//go:build unix

package host

import (
	"math"
	"syscall"
)

func descriptorLimit() int {
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_NOFILE, &limit) != nil || limit.Cur >= math.MaxInt32 {
		return math.MaxInt
	}
	return int(limit.Cur)
}
