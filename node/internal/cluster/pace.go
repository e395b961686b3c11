package cluster

import (
	"encoding/binary"
	"time"
)

// At the real pace a node sends no frame that a real server would not: see
// announce.go for those. What such a server notices only in its cron, it
// notices on a tick too.

// SetRealPace turns the real pace on or off.
func (s *State) SetRealPace(on bool) {
	if on != s.realPace {
		s.realPace = on
		s.wakeAt(s.now)
	}
}

// paced returns when something that is due at t is done. Servers do not tick
// together, so the node's ID sets its phase.
func (s *State) paced(t instant) instant {
	if !s.realPace {
		return t
	}
	phase := time.Duration(binary.BigEndian.Uint32(s.myself.id[:])) % tick
	return t.add(-phase).onTick().add(phase)
}
