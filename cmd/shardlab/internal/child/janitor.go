package child

import (
	"bufio"
	"os"
	"strconv"
)

// janitorVariable holds the ID of the janitor's workspace.
const janitorVariable = "SHARDLAB_JANITOR"

// What a janitor may know of the program, besides its process ID.
const (
	programUnknown = -1
	programEnded   = -2
)

// IsJanitor reports whether a [Workspace] started this process.
func IsJanitor() bool { return os.Getenv(janitorVariable) != "" }

// RunJanitor waits for the process that started this one to die, and cleans up after it.
func RunJanitor() {
	id, program := workspaceID(os.Getenv(janitorVariable)), programUnknown
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		if n, err := strconv.Atoi(lines.Text()); err == nil {
			program = n
		}
	}
	// What a program leaves running when it ends by itself, it means to leave.
	if program != programEnded {
		killFamily(program, id)
	}
	_ = os.RemoveAll(id.dir())
}
