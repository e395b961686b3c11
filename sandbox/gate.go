package sandbox

import "github.com/shardlab/shardlab/sandbox/internal/offence"

type (
	// Gate says which errors clients must not meet (FailOn), and which commands they must not send (Forbid).
	Gate = offence.Gate
	// Offence is one way in which one client has broken a gate, with a Count.
	Offence = offence.Offence
)

// Guard counts the offences against a gate until end is called, which returns
// them. It misses none under any load, and sees the calls inside scripts.
func (s *Sandbox) Guard(g Gate) (end func() []Offence, err error) {
	return offence.Watch(&s.lab.Tap, g)
}
