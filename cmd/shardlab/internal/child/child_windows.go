package child

import (
	"os"
	"syscall"
)

var relayed = []os.Signal{os.Interrupt, syscall.SIGTERM}

// A console sends its events to every process that is attached to it.
func sharedWithChild(os.Signal) bool { return true }
