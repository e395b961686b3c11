package heap

import (
	"os"
	"runtime/debug"
)

const (
	// headroomPercent is how far the heap may outgrow what is in use.
	headroomPercent = 60
	// A huge heap, such as a thousand nodes have, gets only mostHeadroom, or leastPercent if that is more.
	mostHeadroom, leastPercent = 512 << 20, 25
	// busyHeadroom is the least that a busy heap gets, so that a small one is not collected all the time.
	busyHeadroom = 32 << 20
	// smallestHeap is Go's own, which it scales by the percentage too.
	smallestHeap = 4 << 20
)

func (s state) calmPercent() int {
	return min(headroomPercent, max(leastPercent, int(100*mostHeadroom/max(s.live, smallestHeap))))
}

func (s state) busyPercent() int {
	return max(s.calmPercent(), int(100*busyHeadroom/max(s.live, smallestHeap)))
}

// pacer sets the collector's headroom, unless the user has.
type pacer struct{ percent int }

func (p *pacer) set(percent int) {
	if percent != p.percent && os.Getenv("GOGC") == "" {
		p.percent = percent
		debug.SetGCPercent(percent) // which stops the world
	}
}
