package cluster

import (
	"fmt"
	"math"
	"time"
)

// instant is a protocol time in Unix nanoseconds. A table of a thousand peers
// holds thousands of them, and it is a third the size of a time.Time. The
// zero instant means "not yet", and is long ago.
type instant int64

const (
	never instant = math.MaxInt64
	// longestWait stands in for any longer duration in the settings.
	longestWait = 10 * 365 * 24 * time.Hour
	// tick is the period of a real server's cluster cron.
	tick = 100 * time.Millisecond
)

func instantOf(t time.Time) instant {
	if t.IsZero() {
		return 0
	}
	return instant(t.UnixNano())
}

func (t instant) add(d time.Duration) instant { return t + instant(d) }
func (t instant) time() time.Time             { return time.Unix(0, int64(t)) }
func (t instant) unixMilli() int64            { return int64(t) / int64(time.Millisecond) }
func (t instant) unixSeconds() uint32         { return uint32(int64(t) / int64(time.Second)) }

// onTick rounds up to a tick. Routine work is put off to one, so that an idle
// node wakes once for many peers.
func (t instant) onTick() instant {
	const step = instant(tick)
	return (t + step - 1) / step * step
}

func (s *State) since(t instant) time.Duration { return time.Duration(s.now - t) }

// reached reports whether a time has come. If it has not, the node will wake
// then: so a rule that waits needs no timer of its own.
func (s *State) reached(t instant) bool {
	if t > s.now {
		s.wakeAt(t)
		return false
	}
	return true
}

func (s *State) wakeAt(t instant) { s.deadline = min(s.deadline, t) }

// seconds formats a duration for an event.
func seconds(d time.Duration) string { return fmt.Sprintf("%.2f s", d.Seconds()) }
