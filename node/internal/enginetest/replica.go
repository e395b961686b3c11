package enginetest

import (
	"github.com/shardlab/shardlab/node/internal/engine"
)

// Replica returns a second engine that is given every effect of this one, as a replica is.
func (s *Server) Replica(families ...func(*engine.Engine)) *Server {
	replica := New(s.tb, families...)
	replica.Engine.Process.KeyClock = s.Clock
	var link *engine.Session
	replica.Turn(func() {
		link = replica.Engine.NewSession(engine.Loader, nil)
		replica.Engine.Hooks.AfterCommand.Add(func(c *engine.Call) {
			if c.Session == link && c.Err != nil {
				s.tb.Errorf("the replica could not apply %q: %v", c.Args, c.Err)
			}
		})
	})
	s.Turn(func() {
		s.Engine.Hooks.Effects.Add(func(effects engine.Effects) { replica.Turn(func() { link.Receive(effects.Stream) }) })
	})
	return replica
}
