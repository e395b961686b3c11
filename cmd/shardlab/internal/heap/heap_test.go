package heap

import (
	"runtime"
	"runtime/debug"
	"testing"
)

var burst []byte

func TestWhatABurstLeftIsGivenBack(t *testing.T) {
	const size = 64 << 20
	// What Go has not collected it cannot give back, so only trimming can.
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	runtime.GC()
	burst = make([]byte, size)
	burst = nil
	if s := read(); !s.worthTrimming() {
		t.Fatalf("%+v is not thought worth trimming", s)
	}
	t.Setenv("GOGC", "off")
	new(pacer).trimUntilStill(t.Context())
	if s := read(); s.held > size/2 {
		t.Errorf("it still holds %d bytes", s.held)
	}
}

func TestABusyHeapIsNotCalm(t *testing.T) {
	before := state{allocated: 500 << 20, live: 100 << 20}
	for grown, want := range map[uint64]bool{0: true, 1 << 20: true, 20 << 20: false} {
		if got := (state{allocated: before.allocated + grown, live: before.live}).calmSince(before); got != want {
			t.Errorf("after %d more bytes, calm is %v", grown, got)
		}
	}
}

func TestALargeHeapIsTrimmedAfterABurstAndAgainWhenStill(t *testing.T) {
	now := state{live: 1600 << 20}
	seen := watch{last: now}
	for i, look := range []struct {
		grown       uint64
		trim, still bool
	}{{50 << 20, false, false}, {200 << 20, false, false}, {50 << 20, true, false}, {50 << 20, false, false}, {0, true, true}} {
		now.allocated += look.grown
		if trim, still := seen.next(now); trim != look.trim || still != look.still {
			t.Errorf("look %d: trim is %t, and still %t", i, trim, still)
		}
	}
}

func TestASmallBusyHeapGetsMoreHeadroomThanALargeOne(t *testing.T) {
	for live, want := range map[uint64]int{0: 800, 16 << 20: 200, 512 << 20: 60, 1 << 30: 50, 8 << 30: 25} {
		if got := (state{live: live}).busyPercent(); got != want {
			t.Errorf("%d bytes in use get %d%%, want %d%%", live, got, want)
		}
	}
}
