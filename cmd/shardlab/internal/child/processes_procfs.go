//go:build unix && !darwin

package child

import (
	"bytes"
	"fmt"
	"os"
	"strconv"
)

// processes reads Linux's /proc. A system without one has none.
func processes() (all []process) {
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		p, state := process{pid: pid}, ""
		// It reads "PID (NAME) STATE PARENT", and the name may hold anything.
		stat, _ := os.ReadFile("/proc/" + entry.Name() + "/stat")
		if _, err := fmt.Sscan(string(stat[bytes.LastIndexByte(stat, ')')+1:]), &state, &p.parent); err == nil {
			p.environment, _ = os.ReadFile("/proc/" + entry.Name() + "/environ")
			all = append(all, p)
		}
	}
	return all
}
