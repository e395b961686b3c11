//go:build unix

package child

import (
	"bytes"
	"syscall"
)

// process is a row of the system's table.
type process struct {
	pid, parent int
	// environment is empty where it cannot be read.
	environment []byte
}

func (p process) has(variable string) bool { return bytes.Contains(p.environment, []byte(variable)) }

// killFamily kills a program and its descendants. They have no process group of
// their own to signal, since the program shares the terminal as a shell's would.
// Each is first stopped, so that none forks or loses its parent during the search.
func killFamily(program int, id workspaceID) {
	family := map[int]bool{}
	add := func(pid int) {
		family[pid] = true
		_ = syscall.Kill(pid, syscall.SIGSTOP)
	}
	if program > 0 {
		add(program)
	}
	for known := -1; known < len(family); {
		known = len(family)
		for _, p := range processes() {
			related := family[p.parent] || p.has(id.marker())
			// The janitor of an exec within this one has its own work to do.
			if related && !family[p.pid] && !p.has(janitorVariable+"=") {
				add(p.pid)
			}
		}
	}
	for pid := range family {
		_ = syscall.Kill(pid, syscall.SIGKILL)
	}
}
