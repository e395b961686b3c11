package heap

import (
	"os"
	"runtime/debug"
)

const (
	// headroomPercent is how far the heap may outgrow what is in use.
	headroomPercent = 60
	// busyHeadroom is the least that a busy heap gets, so that a small one is not collected all the time.
	busyHeadroom = 32 << 20
	// smallestHeap is Go's own, which it scales by the percentage too.
	smallestHeap = 4 << 20
)

func (s state) busyPercent() int {
	return max(headroomPercent, int(100*busyHeadroom/max(s.live, smallestHeap)))
}

// pacer sets the collector's headroom, unless the user has.
type pacer struct{ percent int }

func (p *pacer) set(percent int) {
	if percent != p.percent && os.Getenv("GOGC") == "" {
		p.percent = percent
		debug.SetGCPercent(percent) // which stops the world
	}
}
