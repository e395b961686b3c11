package node

import (
	"github.com/shardlab/shardlab/node/internal/command/stringcmd"
)

// registerCommands binds the families of handlers that need only the engine.
func (s *server) registerCommands() {
	stringcmd.Register(s.engine)
}
